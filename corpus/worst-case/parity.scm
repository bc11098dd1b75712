;; A truth table by brute force: is the parity of five inputs the same from either end? An
;; analysis that keeps the inputs apart has to visit all 32 rows.
;; value: #t

(define (for-all holds?) (and (holds? #t) (holds? #f)))
(define (xor p q) (if p (not q) q))

(for-all
 (lambda (a)
   (for-all
    (lambda (b)
      (for-all
       (lambda (c)
         (for-all
          (lambda (d)
            (for-all
             (lambda (e)
               (let* ((forward (xor (xor (xor (xor a b) c) d) e))
                      (backward (xor a (xor b (xor c (xor d e))))))
                 (not (xor forward backward)))))))))))))
