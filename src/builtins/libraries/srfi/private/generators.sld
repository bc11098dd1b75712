;;; SRFI 158: making generators, and the macros that draw from them.

(define-library (srfi private generators)
  (export pull in-step take-from counting
          generator circular-generator make-iota-generator make-range-generator
          make-coroutine-generator list->generator vector->generator reverse-vector->generator
          string->generator bytevector->generator make-for-each-generator make-unfold-generator)
  (import (sscfa internals) (srfi private optional))
  (begin
    (define-syntax pull
      (syntax-rules ()
        ((_ (x source) found exhausted)
         (let ((x (source)))
           (if (eof-object? x) exhausted found)))))

    ;; A procedure of the operands and then some generators, with clauses of their own for one and
    ;; for two. In the body, `(pull-row call found exhausted)` draws an item from each. In `found`,
    ;; `(call f last ...)` is `(f item ... last ...)`.
    (define-syntax in-step
      (syntax-rules ()
        ((_ (operand ...) pull-row body)
         (case-lambda
           ((operand ... one) (with-row pull-row ((x one)) (x) body))
           ((operand ... one other) (with-row pull-row ((x one) (y other)) (x y) body))
           ((operand ... one . others)
            (with-row pull-row ((x one) (ys (lambda () (row-from others)))) (x . ys) body))))))

    (define-syntax with-row
      (syntax-rules ()
        ((_ pull-row draws items body)
         (let-syntax ((pull-row
                       (syntax-rules ()
                         ((_ call found exhausted)
                          (pull-each draws
                            (let-syntax ((call (syntax-rules ()
                                                 ((_ f . lasts) (call-on f items lasts)))))
                              found)
                            exhausted)))))
           body))))

    (define-syntax pull-each
      (syntax-rules ()
        ((_ () found exhausted) found)
        ((_ (draw . others) found exhausted)
         (pull draw (pull-each others found exhausted) exhausted))))

    (define-syntax call-on
      (syntax-rules ()
        ((_ f (item ...) (last ...)) (f item ... last ...))
        ((_ f (item . items) ()) (apply f item items))
        ((_ f (item . items) (last)) (apply f item (append items (list last))))))

    (define (row-from sources)
      (if (null? sources)
          '()
          (pull (x (car sources))
            (let ((rest (row-from (cdr sources))))
              (if (eof-object? rest) (eof-object) (cons x rest)))
            (eof-object))))

    (define (take-from source count)
      (if (> count 0) (pull (x source) (cons x (take-from source (- count 1))) '()) '()))

    ;; Generates `item` for each index from `from` on, for as long as `more?` holds.
    (define-syntax counting
      (syntax-rules ()
        ((_ (index from step) more? item)
         (let ((next from))
           (lambda ()
             (let ((index next))
               (cond (more? (set! next (+ index step)) item)
                     (else (eof-object)))))))))

    (define (generator . items)
      (list->generator items))

    (define (list->generator items)
      (lambda ()
        (let ((rest items))
          (cond ((null? rest) (eof-object))
                (else (set! items (cdr rest)) (car rest))))))

    (define (circular-generator first . others)
      (let ((items '()))
        (lambda ()
          (let ((rest items))
            (cond ((null? rest) (set! items others) first)
                  (else (set! items (cdr rest)) (car rest)))))))

    ;; The start, made inexact if the step is.
    (define (as-exact-as step start)
      (if (exact? step) (+ start 0) (inexact start)))

    (define-optional (make-iota-generator count) ((start 0) (step 1))
      (let ((start (as-exact-as step start)))
        (counting (i 0 1) (< i count) (+ start (* i step)))))

    (define make-range-generator
      (case-lambda
        ((start) (counting (x start 1) #t x))
        ((start end) (counting (x start 1) (< x end) x))
        ((start end step) (counting (x (as-exact-as step start) step) (< x end) x))))

    (define-optional (vector->generator v) ((start 0) (end (vector-length v)))
      (counting (i start 1) (< i end) (vector-ref v i)))

    (define-optional (reverse-vector->generator v) ((start 0) (end (vector-length v)))
      (counting (i (- end 1) -1) (>= i start) (vector-ref v i)))

    (define-optional (string->generator s) ((start 0) (end (string-length s)))
      (counting (i start 1) (< i end) (string-ref s i)))

    (define-optional (bytevector->generator bytes) ((start 0) (end (bytevector-length bytes)))
      (counting (i start 1) (< i end) (bytevector-u8-ref bytes i)))

    ;; The two continuations can merge in an analysis, so each is given only what may be generated.
    (define (make-coroutine-generator body)
      (define (return x) x)
      (define (resume)
        (body (lambda (x)
                (call/cc (lambda (rest)
                           (set! resume (lambda () (rest (eof-object))))
                           (return x)))
                (void)))
        (set! resume eof-object)
        (return (eof-object)))
      (lambda () (call/cc (lambda (caller) (set! return caller) (resume)))))

    (define (make-for-each-generator for-each collection)
      (make-coroutine-generator (lambda (yield) (for-each yield collection))))

    (define (make-unfold-generator stop? item successor seed)
      (let ((done? #f))
        (lambda ()
          (cond ((or done? (stop? seed)) (set! done? #t) (eof-object))
                (else (let ((x (item seed)))
                        (set! seed (successor seed))
                        x))))))))
