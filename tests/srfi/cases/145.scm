(calls f (assume (begin (f d) #t) "never shown" k))
(expect (list (assume d) (calls f (assume d (f)))) (list d '()))
(expect (guard (e (#t (error-object-irritants e))) (assume (< d 0) s k)) (list '(< d 0) s k))
