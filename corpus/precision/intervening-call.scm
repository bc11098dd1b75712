;; An unrelated call uses up the context: `x` is bound after `note` has returned, so at k = 1 its
;; context is the same for both callers. Collection separates them at k = 0.
;; value: no

(define (note) 'noted)

(define (noisy-id y)
  (note)
  (let ((x y)) x))

(let* ((a (noisy-id 'yes))
       (b (noisy-id 'no)))
  b)
