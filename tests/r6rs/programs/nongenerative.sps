(import (rnrs) (prefix (units) other:) (expect))

;; Each evaluation gives the same type, with a uid or without one.
(define (named)
  (define-record-type point (nongenerative point-7f3a) (fields x))
  (list (make-point 1) point? point-x (record-type-descriptor point)))
(define (nameless)
  (define-record-type point (nongenerative) (fields x))
  (list (make-point 2) point? point-x (record-type-descriptor point)))
(define (across a b)
  (let ((made (car a)))
    (and ((cadr b) made) (list ((caddr b) made) (eq? (record-rtd made) (cadddr b))))))
(expect (across (named) (named)) (1 #t))
(expect (across (nameless) (nameless)) (2 #t))
(expect (across (named) (nameless)) #f)

;; Without a uid, each expansion is a type of its own.
(define-syntax expansion
  (syntax-rules ()
    ((_) (let () (define-record-type point (nongenerative)) (cons (make-point) point?)))))
(expect ((cdr (expansion)) (car (expansion))) #f)

;; So does each definition with the uid, under any name and in any library.
(define-record-type piece (nongenerative unit-7f3a) (fields (mutable size)))
(define-record-type brick (parent piece) (nongenerative brick-7f3a) (fields colour))
(expect (list (piece? (other:make-unit 1)) (other:unit? (make-brick 1 'red))) (#t #t))
(expect (let ((it (other:make-brick 2 'red)))
          (piece-size-set! it 3)
          (list (brick? it) (other:unit-size it) (brick-colour it)))
        (#t 3 red))
(expect (brick? (other:make-unit 1)) #f)
(expect-raise (brick-colour (other:make-unit 1)) assertion-violation?)
(expect (eq? (record-type-parent (record-rtd (other:make-brick 2 'red))) other:unit-type) #t)
(expect (let ((type (record-rtd (make-piece 1))))
          (list (record-type-name type) (record-type-uid type) (record-type-generative? type)))
        (unit unit-7f3a #f))
(expect (record-type-generative? (cadddr (nameless))) #f)

;; The protocol belongs to the evaluation, and not to the type.
(define (scaled factor)
  (define-record-type span (nongenerative) (fields size)
    (protocol (lambda (new) (lambda (size) (new (* factor size))))))
  (define-record-type gap (parent span) (nongenerative) (fields after)
    (protocol (lambda (up) (lambda (size) ((up size) factor)))))
  (list make-gap span-size gap-after))
(expect (let* ((twice (scaled 2)) (made ((car (scaled 3)) 5)))
          (list ((cadr twice) made) ((caddr twice) made)))
        (15 3))

;; A parent that is new each time cannot be that of one type.
(define (orphan)
  (define-record-type fresh)
  (define-record-type child (parent fresh) (nongenerative))
  (fresh? (make-child)))
(expect (orphan) #t)
(expect-raise (orphan) assertion-violation?)

;; The procedural layer finds these types.
(define (unit-with . specs)
  (make-record-type-descriptor 'unit #f 'unit-7f3a #f #f (list->vector specs)))
(expect ((record-accessor (unit-with '(mutable size)) 0) (make-brick 4 'red)) 4)
(expect-raise (unit-with '(immutable size)) assertion-violation?)

(define-syntax at-expansion
  (lambda (form)
    (define (both) (define-record-type point (nongenerative)) (cons (make-point) point?))
    ((cdr (both)) (car (both)))))
(expect (at-expansion) #t)
