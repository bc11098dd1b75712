;;; SRFI 27: sources of random bits. A source's state is a bytevector, which each draw changes.

(define-library (srfi 27)
  (export random-integer random-real default-random-source make-random-source random-source?
          random-source-state-ref random-source-state-set! random-source-randomize!
          random-source-pseudo-randomize! random-source-make-integers random-source-make-reals)
  (import (scheme base) (scheme case-lambda) (scheme time) (sscfa internals))
  (begin
    (define-record-type random-source
      (source-with state)
      random-source?
      (state source-state set-source-state!))

    (define (make-random-source)
      (source-with (%random-state 0 0)))

    (define default-random-source (make-random-source))

    (define (random-integer bound)
      (%random-integer (source-state default-random-source) bound))

    (define (random-real)
      (%random-real (source-state default-random-source)))

    (define (random-source-state-ref source)
      (bytevector-copy (source-state source)))

    (define (random-source-state-set! source state)
      (unless (and (bytevector? state)
                   (= (bytevector-length state) (bytevector-length (source-state source))))
        (error "random-source-state-set!: expected the state of a source, but got" state))
      (set-source-state! source (bytevector-copy state)))

    (define (random-source-randomize! source)
      (set-source-state! source (%random-state (current-second) (current-jiffy))))

    (define (random-source-pseudo-randomize! source i j)
      (set-source-state! source (%random-state i j)))

    (define (random-source-make-integers source)
      (lambda (bound) (%random-integer (source-state source) bound)))

    (define random-source-make-reals
      (case-lambda
        ((source) (lambda () (%random-real (source-state source))))
        ((source unit)
         (cond ((not (< 0 unit 1))
                (error "random-source-make-reals: expected a unit between 0 and 1, but got" unit))
               ((inexact? unit) (random-source-make-reals source))
               (else (let ((steps (ceiling (/ unit))))
                       (lambda ()
                         (/ (+ 1 (%random-integer (source-state source) (- steps 1)))
                            steps))))))))))
