;; Record types: disjoint predicates, modifiers, procedures in fields, and accessors as values.
;; value: ((12 25) (#t #f #f) (3 5) "door")

(import (scheme base))

(define-record-type <rectangle>
  (rectangle width height)
  rectangle?
  (width width set-width!)
  (height height))

(define-record-type <widget>
  (widget shape describe)
  widget?
  (describe widget-describe)
  (shape widget-shape))

(define (area shape) (* (width shape) (height shape)))

(define door (widget (rectangle 1 4) (lambda () "door")))
(define shapes (list (widget-shape door) (rectangle 5 5)))

(set-width! (widget-shape door) 3)

(list (map area shapes)
      (list (widget? door) (rectangle? door) (vector? door))
      (map width shapes)
      ((widget-describe door)))
