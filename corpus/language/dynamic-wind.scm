;; Leaving nested extents by a jump, and entering them again from a sibling.
;; value: (+house +attic first -attic -house +shed -shed +house +attic second -attic -house)

(import (scheme base))

(define trail '())
(define (note! event) (set! trail (cons event trail)))

(define (inside enter leave thunk)
  (dynamic-wind (lambda () (note! enter)) thunk (lambda () (note! leave))))

(define (tour)
  (let ((way-back
         (call/cc
          (lambda (escape)
            (inside '+house '-house
                    (lambda ()
                      (inside '+attic '-attic
                              (lambda ()
                                (note! 'first)
                                (note! (call/cc escape))
                                #f))))))))
    (when way-back
      (inside '+shed '-shed (lambda () (way-back 'second))))
    (reverse trail)))

(tour)
