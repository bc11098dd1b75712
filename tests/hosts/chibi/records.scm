;;; Types that are made as the program runs.

(import (chibi) (only (chibi ast) type? type-of type-name type-parent type-slots))

(define (show . items) (write items) (newline))

(define shape (register-simple-type "shape" #f '(name draw)))
(define circle (register-simple-type "circle" shape '(radius)))

(define shape? (make-type-predicate "shape?" shape))
(define circle? (make-type-predicate "circle?" circle))
(define draw (make-getter "draw" shape (type-slot-offset shape 'draw)))
(define set-draw! (make-setter "set-draw!" shape 1))

(define plain ((make-constructor "make-shape" shape)))
(define ring ((make-constructor "make-circle" circle)))

(slot-set! shape ring 'name 'ring)
(slot-set! circle ring (type-slot-offset circle 'radius) 3)
(set-draw! ring (lambda (self) (list (slot-ref shape self 0) (slot-ref circle self 2))))

(show ((draw ring) ring))
(show (shape? ring) (circle? plain) (shape? (vector)) (is-a? ring circle))
(show (type-slot-offset circle 'draw) (type-slot-offset shape 'radius))
(show (type? circle) (type-name (type-of ring)) (eq? (type-parent circle) shape))
(show (type-slots circle))
(show (map (lambda (x) (protect (e (else 'refused)) (slot-ref circle x 2))) (list ring plain)))
