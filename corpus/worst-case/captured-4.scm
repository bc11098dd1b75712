;; Four nested procedures, each called from two sites, around a closure that captures every
;; parameter. At k = 1 that closure has 2^4 environments.
;; value: (low low low low)

((lambda (enter-1) (enter-1 'high) (enter-1 'low))
 (lambda (a)
   ((lambda (enter-2) (enter-2 'high) (enter-2 'low))
    (lambda (b)
      ((lambda (enter-3) (enter-3 'high) (enter-3 'low))
       (lambda (c)
         ((lambda (enter-4) (enter-4 'high) (enter-4 'low))
          (lambda (d)
            ((lambda (use) (use list))
             (lambda (combine) (combine a b c d)))))))))))
