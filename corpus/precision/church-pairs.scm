;; Data made of closures. The first pair is dead by the time that the second is made, so with
;; garbage collection `b` is 'south alone. Without it, the two pairs' fields merge.
;; value: south

(define (kons head tail) (lambda (select) (select head tail)))
(define (kar pair) (pair (lambda (h t) h)))

(let* ((a (kar (kons 'north 'east)))
       (b (kar (kons 'south 'west))))
  b)
