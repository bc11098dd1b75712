;; The paper's example. Collecting the dead binding of `x` before the second call keeps 3 out of
;; `b`: it is {3, 4} under pdcfa and {4} under ssgcfa.
;; value: 4

(let* ((id (lambda (x) x))
       (a (id 3))
       (b (id 4)))
  b)
