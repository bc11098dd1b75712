;; One wrapper defeats one call site of context: at k = 1 both closures are made by the same call
;; in `make`. It takes k = 2 to find that the result is 'left alone.
;; value: left

(define (constantly x) (lambda () x))
(define (make y) (constantly y))

(let* ((left (make 'left))
       (right (make 'right)))
  (right)
  (left))
