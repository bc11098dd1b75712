;; The paper's example. Matching returns with calls keeps 4 out of `a`, and collecting the dead
;; binding of `x` keeps 3 out of `b`: `b` is {3, 4} under pdcfa and {4} under ssgcfa.
;; value: 4

(let* ((id (lambda (x) x))
       (a (id 3))
       (b (id 4)))
  b)
