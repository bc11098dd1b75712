;; Self-application: three uses of `twice` make 16 calls of the successor. Every closure is made by
;; one λ-term and many are alive at once, so no finite context separates them.
;; value: 16

(define (twice f) (lambda (x) (f (f x))))

((((twice twice) twice) (lambda (n) (+ n 1))) 0)
