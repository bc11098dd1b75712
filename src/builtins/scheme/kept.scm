;;; Objects that have no text, quoted in a macro's output. Chez Scheme allows `#`'#,object`.
;;;
;;; Each is kept on the macros' machine, where later macro code gets the very same one. The program
;;; gets it only if `%rebuilder` gives code for it, and otherwise an unknown value.

(define %kept (vector))
(define %kept-count 0)
(define %rebuilder (lambda (object) #f))

(define (%keep-objects! form)
  (when (pair? form)
    (let ((head (car form)) (rest (cdr form)))
      (cond ((and (%identifier? head) (pair? rest) (eq? (%identifier-name head) 'quote)
                  (%has-no-text? (car rest)))
             (set-car! form #'%kept-object)
             (set-cdr! form (list (%keep! (car rest)) (or (%rebuilder (car rest)) #'(%unknown)))))
            (else (%keep-objects! head) (%keep-objects! rest))))))

(define (%has-no-text? x)
  (not (or (%identifier? x) (pair? x) (null? x) (symbol? x) (number? x) (string? x) (boolean? x)
           (char? x) (vector? x) (bytevector? x) (eof-object? x) (eq? x (void)))))

(define (%keep! object)
  (when (= %kept-count (vector-length %kept))
    (set! %kept (vector-append %kept (make-vector (+ %kept-count 1) #f))))
  (vector-set! %kept %kept-count object)
  (set! %kept-count (+ %kept-count 1))
  (- %kept-count 1))

(define-syntax %kept-object
  (syntax-rules ()
    ((_ index rebuilt) (cond-expand (%expanding (vector-ref %kept index)) (else rebuilt)))))
