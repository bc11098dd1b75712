;;; `apply`, multiple values, and the arithmetic that returns two of them.

;; Calls `f` on the operands so far and then the elements of `items`. Up to four operands it is an
;; ordinary call, in which an analysis tells them apart. Any further ones merge.
(define-syntax %call-with-elements
  (syntax-rules ()
    ((_ f (a b c d) items)
     (if (null? items)
         (f a b c d)
         (let ((more (list->vector items)))
           (%spread f a b c d more (vector-ref more 0)))))
    ((_ f (operand ...) items)
     (if (null? items)
         (f operand ...)
         (let ((next (car items)) (rest (cdr items)))
           (%call-with-elements f (operand ... next) rest))))))

(define apply
  (case-lambda
    ((f items) (%call-with-elements f () items))
    ((f a items) (%call-with-elements f (a) items))
    ((f a b items) (%call-with-elements f (a b) items))
    ((f a b c items) (%call-with-elements f (a b c) items))
    ((f a b c d e . rest)
     (let ((items (%cons* e rest)))
       (%call-with-elements f (a b c d) items)))))

(define values
  (case-lambda
    ((only) only)
    (several (%values several))))

(define (call-with-values producer consumer)
  (let ((result (producer)))
    (if (%values? result)
        (let ((items (%values-list result)))
          (%call-with-elements consumer () items))
        (consumer (%single result)))))

(define (floor/ n d)
  (%values (list (floor-quotient n d) (floor-remainder n d))))

(define (truncate/ n d)
  (%values (list (truncate-quotient n d) (truncate-remainder n d))))

(define (exact-integer-sqrt n)
  (let ((root (%exact-integer-sqrt n)))
    (%values (list root (- n (* root root))))))
