;;; Macros as chibi-scheme's libraries write them.

(import (chibi) (only (chibi ast) make-variable-transformer))

(define (show . items) (write items) (newline))

(define-auxiliary-syntax by)

(define-syntax scaled
  (er-macro-transformer
   (lambda (form rename compare)
     (let ((tail (find-tail (lambda (x) (and (identifier? x) (compare x (rename 'by)))) form)))
       (list (rename '*) (cadr form) (if tail (cadr tail) 1))))))

(show (scaled 2 by 3) (scaled 2) (let ((by 5)) (scaled 2 by 3)))

(define-syntax first-of
  (lambda (form use-environment macro-environment)
    (let ((rename (make-renamer macro-environment)))
      (cons-source (rename 'car) (cdr form) form))))

(show (let ((car cdr)) (first-of '(1 2))))

(define answer 'outer)

(define-syntax define-test
  (syntax-rules ()
    ((_ name result)
     (define-syntax name
       (er-macro-transformer
        (lambda (form rename compare)
          (and (compare (cadr form) (syntax-quote by)) (syntax-quote (list answer result)))))))))

(define-test if-by answer)

(show (let ((answer 'inner)) (if-by by)) (if-by else) (syntax-quote (a 1)) (identifier? 'a))

(define-syntax early
  (sc-macro-transformer (lambda (form environment) (eval (cadr form) environment))))

(define-syntax late
  (sc-macro-transformer (lambda (form environment) (close-syntax (cadr form) environment))))

(show (early (make-vector 2 (* 6 7))) (late answer))

(define cell (list 1))

(define-syntax head
  (make-variable-transformer
   (er-macro-transformer
    (lambda (form rename compare)
      (if (pair? form)
          (list (rename 'set-car!) (rename 'cell) (list-ref form 2))
          (list (rename 'car) (rename 'cell)))))))

(let ((cell 2)) (set! head (+ head cell)))
(show head)
