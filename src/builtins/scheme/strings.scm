;;; Traversing strings, and converting them to and from other sequences.

(define string->list
  (case-lambda
    ((s) (string->list s 0 (string-length s)))
    ((s start) (string->list s start (string-length s)))
    ((s start end)
     (if (= start end)
         '()
         (cons (string-ref s start) (string->list s (+ start 1) end))))))

(define string->vector
  (case-lambda
    ((s) (list->vector (string->list s)))
    ((s start) (list->vector (string->list s start)))
    ((s start end) (list->vector (string->list s start end)))))

(define vector->string
  (case-lambda
    ((v) (list->string (vector->list v)))
    ((v start) (list->string (vector->list v start)))
    ((v start end) (list->string (vector->list v start end)))))

(define string-map
  (case-lambda
    ((f s) (list->string (map f (string->list s))))
    ((f s t) (list->string (map f (string->list s) (string->list t))))
    ((f s . others) (list->string (%map-rows f (%explode (cons s others)))))))

(define string-for-each
  (case-lambda
    ((f s) (%for-indices (i (string-length s)) (f (string-ref s i))))
    ((f s t)
     (%for-indices (i (min (string-length s) (string-length t)))
       (f (string-ref s i) (string-ref t i))))
    ((f s . others) (%for-each-row f (%explode (cons s others))))))

(define (%explode strings)
  (if (null? strings) '() (cons (string->list (car strings)) (%explode (cdr strings)))))
