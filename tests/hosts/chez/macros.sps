;;; Modules, and what Chez adds for macros.
(import (chezscheme))

(define (show . items) (write items) (newline))

(module counter ((next! count))
  (define count 0)
  (define-syntax next! (identifier-syntax (begin (set! count (+ count 1)) count))))
(module (twice)
  (define (add a b) (+ a b))
  (define (twice n) (add n n)))
(alias double twice)
(show (let () (import counter) next! (double next!)))

(define-syntax quote-name
  (syntax-rules ()
    ((_ x) (identifier? #'x) 'name)
    ((_ x) 'other)))
(show (quote-name a) (quote-name 1))

(meta define (joined . ids) (string->symbol (format "~{~a~^-~}" (syntax->datum ids))))
(define-syntax define-joined
  (lambda (form)
    (syntax-case form ()
      ((k a b) #`(define #,(datum->syntax #'k (joined #'a #'b)) #,(length (datum (a b))))))))
(define-joined two words)
(show two-words)

(define-syntax with-it
  (lambda (form)
    (syntax-case form ()
      ((k value body) (with-implicit (k it) #'(let ((it value)) body))))))
(show (with-it 3 (* it it)))

(meta-cond
  ((> (optimize-level) 2) (define mode 'fast))
  ((pair? (library-directories)) (define mode 'safe))
  (else (define mode 'lost)))
(eval-when (compile) (show 'compiling))
(eval-when (compile load eval) (define phase 'always))
(show mode phase)

(define colour)
(define-property twice colour 'red)
(define-syntax limit (make-compile-time-value 42))
(define-syntax known
  (lambda (form)
    (lambda (lookup)
      (syntax-case form ()
        ((k . ids) #`'#,(datum->syntax #'k (apply lookup (syntax->list #'ids))))))))
(show (known twice colour) (known show colour) (known limit))

(define-syntax base (identifier-syntax 1))
(define-syntax next (identifier-syntax (+ base 1)))
(show (fluid-let-syntax ((base (identifier-syntax 10))) next) next)
