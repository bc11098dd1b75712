;;; A type of numeric vector, with the procedures that know its layout. `@` stands for its tag.

(export make-@vector @vector @vector? @vector-length @vector-ref @vector-set! list->@vector)

(begin
  (%defining (bytes->@vector @vector? @vector-bytes)
    (define-storage @ <@vector> bytes->@vector @vector? @vector-bytes))

  (define make-@vector
    (case-lambda
      ((size) (bytes->@vector (make-bytevector (* size (with-layout @ (element-size))) 0)))
      ((size fill)
       (let ((v (make-@vector size)))
         (for-range (i 0 size) (@vector-set! v i fill))
         v))))

  (define (@vector . items)
    (list->@vector items))

  (define (@vector-length v)
    (quotient (bytevector-length (@vector-bytes v)) (with-layout @ (element-size))))

  (define (@vector-ref v i)
    (let ((bytes (@vector-bytes v)))
      (with-layout @ (element-ref bytes i))))

  (define (@vector-set! v i x)
    (let ((bytes (@vector-bytes v)))
      (with-layout @ (element-set! bytes i x))))

  (define (list->@vector items)
    (let ((v (make-@vector (length items))))
      (let next ((i 0) (rest items))
        (cond ((null? rest) v)
              (else (@vector-set! v i (car rest))
                    (next (+ i 1) (cdr rest))))))))
