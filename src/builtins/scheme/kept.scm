;;; Objects that have no text, quoted in a macro's output. Chez Scheme allows `#`'#,object`.
;;;
;;; Each is kept on the macros' machine, where later macro code gets the very same one. The program
;;; gets it only if `%rebuilder` gives code for it, and otherwise an unknown value.

(define %kept (vector))
(define %kept-count 0)

;; `(first! key make)` has the code that `make` gives run before the output, once for each key.
(define %rebuilder (lambda (object first!) #f))

(define (%keep-objects! output)
  (define prologue '())
  (define (first! key make)
    (unless (assq key prologue)
      (let ((code (make))) (set! prologue (cons (cons key code) prologue)))))
  (let walk ((form output))
    (when (pair? form)
      (let ((head (and (%identifier? (car form)) (%identifier-name (car form)))) (rest (cdr form)))
        (cond ((and (eq? head 'quote) (pair? rest) (%has-no-text? (car rest)))
               (set-car! form #'%kept-object)
               (set-cdr! form (list (%keep! (car rest))
                                    (or (%rebuilder (car rest) first!) #'(%unknown)))))
              ;; An earlier output had this form too.
              ((eq? head '%kept-object)
               (when (car rest) (%rebuilder (vector-ref %kept (car rest)) first!)))
              (else (walk (car form)) (walk rest))))))
  (when (pair? prologue)
    (set-cdr! output (list #`(%kept-object #f (begin #,@(reverse (map cdr prologue))))
                           (cons (car output) (cdr output))))
    (set-car! output #'begin)))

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
    ((_ index rebuilt)
     (cond-expand (%expanding (and index (vector-ref %kept index))) (else rebuilt)))))
