;;; What procedural macros are written with. The feature `%expanding` holds in code that the
;;; expander runs, which alone can ask it questions.

;;; Identifiers. Any other syntax object is the plain datum, with identifiers for its symbols.

;; The context and the place are numbers that the expander gave out.
(define-record-type %syntax-object
  (%make-identifier name context place)
  %identifier?
  (name %identifier-name)
  (context %identifier-context)
  (place %identifier-place))

(define (identifier? x)
  (cond-expand
    (%expanding (or (%identifier? x) (and %symbols-are-identifiers (symbol? x))))
    (else (%identifier? x))))

(define (bound-identifier=? a b)
  (if (symbol? a)
      (eq? a b)
      (and (eq? (%identifier-name a) (%identifier-name b))
           (or (= (%identifier-context a) (%identifier-context b))
               (cond-expand (%expanding (%ask 'binds a b)) (else #f))))))

(define (free-identifier=? a b)
  (cond-expand
    (%expanding (%ask 'same a b))
    (else (eq? (%identifier-name a) (%identifier-name b)))))

;; A copy of `x` in which `change` has replaced whatever is neither a pair nor a vector.
(define (%map-leaves change x)
  (cond ((pair? x)
         (let* ((head (%map-leaves change (car x))) (tail (%map-leaves change (cdr x))))
           (%placed x (cons head tail))))
        ((vector? x) (%placed x (list->vector (%map-leaves change (vector->list x)))))
        (else (change x))))

(define (syntax->datum x)
  (%map-leaves (lambda (leaf) (if (%identifier? leaf) (%identifier-name leaf) leaf)) x))

(define (datum->syntax like datum)
  (if (and (symbol? like) (identifier? like))
      (%map-leaves (lambda (leaf) (if (symbol? leaf) (%ask 'like like leaf) leaf)) datum)
      (let ((context (%identifier-context like)) (place (%identifier-place like)))
        (%map-leaves (lambda (leaf) (if (symbol? leaf) (%make-identifier leaf context place) leaf))
                     datum))))

(define (generate-temporaries items)
  (map (lambda (item) (%make-identifier (gensym 't) 0 #f)) items))

(define syntax-violation
  (case-lambda
    ((who message form) (syntax-violation who message form #f))
    ((who message form subform)
     (let* ((head (if (pair? form) (car form) form))
            (who (or who (and (%identifier? head) (%identifier-name head)))))
       (raise (%make-error (cons 'syntax who) message (list form subform)))))))

;; A violation that the macro's own code has not caught is an error at the use.
(define (%reject condition)
  (let ((kind (and (error-object? condition) (%error-kind condition))))
    (when (and (pair? kind) (eq? (car kind) 'syntax))
      (let ((forms (error-object-irritants condition)))
        (%halt (cons (list 'violation (cdr kind) (error-object-message condition)
                           (or (cadr forms) (car forms)))
                     %places))))))

(define-syntax with-syntax
  (syntax-rules ()
    ((_ ((pattern value) ...) body ...)
     (syntax-case (list value ...) () ((pattern ...) (let () body ...))))))

(define-syntax identifier-syntax
  (syntax-rules (set!)
    ((_ template)
     (lambda (form)
       (syntax-case form ()
         ((_ . operands) #'(template . operands))
         (_ #'template))))
    ((_ (name template) ((set! target pattern) assignment))
     (make-variable-transformer
      (lambda (form)
        (syntax-case form (set!)
          ((set! target pattern) #'assignment)
          ((name . operands) #'(template . operands))
          (name #'template)))))))

(define-syntax define-syntax-rule
  (syntax-rules ()
    ((_ (name . pattern) template) (define-syntax name (syntax-rules () ((_ . pattern) template))))
    ((_ header documentation template) (define-syntax-rule header template))))

;; A macro's code can use any top-level definition, so these need no phase of their own.
(define-syntax define-for-syntax
  (syntax-rules () ((_ . definition) (define . definition))))

(define-syntax begin-for-syntax
  (syntax-rules () ((_ . forms) (begin . forms))))

;; `syntax-rules` where a value is needed. In chibi-scheme a pattern can be the keyword alone, and
;; then the heads of the others count.
(define-syntax %rules-procedure
  (syntax-rules ()
    ((_ literals ((keyword . pattern) template) ...)
     (lambda (form) (syntax-case form literals ((head . pattern) #'template) ...)))
    ((_ literals (pattern template) ...)
     (lambda (form) (syntax-case form literals (pattern #'template) ...)))))

;;; The patterns of `syntax-case`, as the expander encodes them. A number is a variable's slot.

(define (%match form pattern count)
  (let ((slots (make-vector count #f)))
    (and (%match! form pattern slots) slots)))

(define (%match! x pattern slots)
  (cond ((pair? pattern)
         (and (pair? x)
              (%match! (car x) (car pattern) slots)
              (%match! (cdr x) (cdr pattern) slots)))
        ((number? pattern) (vector-set! slots pattern x) #t)
        ((null? pattern) (null? x))
        ((vector? pattern)
         (let ((operand (vector-ref pattern 1)))
           (case (vector-ref pattern 0)
             ((repeat) (%match-repeated! x operand (vector-ref pattern 2) (vector-ref pattern 3)
                                         (vector-ref pattern 4) slots))
             ((identifier) (and (%identifier? x) (free-identifier=? x (%fill pattern slots))))
             ((vector) (and (vector? x) (%match! (vector->list x) operand slots)))
             (else (equal? x operand)))))
        (else #t)))

;; `each` takes all but the last `kept` elements, and its `variables` get a list of values each.
(define (%match-repeated! x each variables kept rest slots)
  (define (pairs x count) (if (pair? x) (pairs (cdr x) (+ count 1)) count))
  (let next ((x x) (left (- (pairs x 0) kept)) (columns (map (lambda (slot) '()) variables)))
    (cond ((> left 0)
           (and (%match! (car x) each slots)
                (next (cdr x) (- left 1)
                      (map (lambda (slot column) (cons (vector-ref slots slot) column))
                           variables columns))))
          (else (for-each (lambda (slot column) (vector-set! slots slot (reverse column)))
                          variables columns)
                (%match! x rest slots)))))

(define (%no-match form)
  (syntax-violation #f "no clause matches this form" form))

;;; The templates of `syntax`, likewise.

(define (%fill template slots)
  (if (number? template)
      (vector-ref slots template)
      (let ((first (vector-ref template 1)))
        (case (vector-ref template 0)
          ((identifier) (%make-identifier first (vector-ref template 2) (vector-ref template 3)))
          ((list) (%placed (vector-ref template 3)
                           (%fill-all first slots (%fill (vector-ref template 2) slots))))
          ((vector) (%placed (vector-ref template 2) (list->vector (%fill-all first slots '()))))
          (else first)))))

;; An element is a template, or a pair of cursors and the element that they repeat.
(define (%fill-all elements slots tail)
  (if (null? elements)
      tail
      (%fill-element (car elements) slots (%fill-all (cdr elements) slots tail))))

(define (%fill-element element slots tail)
  (if (pair? element)
      (let ((cursors (car element)))
        (let next ((lists (map (lambda (cursor) (vector-ref slots (car cursor))) cursors)))
          (cond ((not (%exhausted? lists))
                 (let ((rest (next (map cdr lists))))
                   (for-each (lambda (cursor items) (vector-set! slots (cdr cursor) (car items)))
                             cursors lists)
                   (%fill-element (cadr element) slots rest)))
                ((memq #f (map null? lists))
                 (error "an ellipsis was given sequences that are not lists of one length"))
                (else tail))))
      (cons (%fill element slots) tail)))

;;; Transformers. The style says how the expander passes identifiers, and what a bare symbol means.

(define-record-type %transformer
  (%make-transformer style procedure)
  %transformer?
  (style %transformer-style)
  (procedure %transformer-procedure))

(define (make-variable-transformer procedure)
  (%make-transformer 'variable procedure))

(define (%unhygienic-transformer procedure)
  (%make-transformer 'unhygienic (lambda (form) (apply procedure (cdr form)))))

(define (er-macro-transformer procedure)
  (%make-transformer 'explicit (lambda (form) (procedure form (%closer 'rename) %compare))))

(define (ir-macro-transformer procedure)
  (%make-transformer 'implicit (lambda (form) (procedure form (%closer 'inject) %compare))))

;; A syntactic environment is the question that closes a symbol in it.
(define (sc-macro-transformer procedure)
  (%make-transformer 'closing (lambda (form) (procedure form 'inject))))

(define (rsc-macro-transformer procedure)
  (%make-transformer 'explicit (lambda (form) (procedure form 'rename))))

(define (%two-environment-transformer procedure)
  (%make-transformer 'explicit (lambda (form) (procedure form 'inject 'rename))))

(define (make-syntactic-closure environment free form)
  (%map-leaves (lambda (x) (if (and (symbol? x) (not (memq x free))) (%ask environment x) x)) form))

(define (close-syntax form environment)
  (make-syntactic-closure environment '() form))

(define (%closer environment)
  (lambda (form) (make-syntactic-closure environment '() form)))

(define (%compare a b)
  (if (and (symbol? a) (symbol? b)) (%ask 'same a b) (eqv? a b)))

(define (identifier=? here a there b)
  (%compare (close-syntax a here) (close-syntax b there)))

(define (strip-syntax form)
  (%map-leaves (lambda (x) (if (symbol? x) (string->symbol (symbol->string x)) x))
               (syntax->datum form)))

(define (strip-syntactic-closures form) (strip-syntax form))

(define (identifier->symbol identifier) (strip-syntax identifier))

;;; The exchange with the expander. Each turn ends in a message and the places given so far.

(define %places '())
(define %symbols-are-identifiers #f)
(define %halt #f)
(define %resume #f)

(define (%placed place object)
  (cond-expand (%expanding (set! %places (cons (cons object place) %places))) (else))
  object)

(define (%take-turn thunk)
  (set! %handler #f)
  (set! %winders '())
  (set! %places '())
  (%capture halt
    (set! %halt halt)
    (let ((value (thunk)))
      (cons (list 'value value) %places))))

(define (%ask . question)
  (cond-expand
    (%expanding (%capture resume (set! %resume resume) (%halt (list question))))
    (else (error "only a macro's transformer can do this" question))))

(define (%style-of transformer)
  (cond ((%transformer? transformer) (%transformer-style transformer))
        ((procedure? transformer) 'syntax)
        (else 'none)))

(define (%take-in transformer meaning)
  (cond ((eq? (%style-of transformer) 'value)
         (set! %properties (cons (list (cons meaning #f) (%transformer-procedure transformer))
                                 %properties))
         'syntax)
        (else (%style-of transformer))))

;; As in Chez Scheme, a transformer can return a procedure, which is given a way to look values up.
(define (%transform transformer form)
  (when (eq? (%style-of transformer) 'value)
    (syntax-violation #f "this name has a value for macros, and is not one itself" form))
  (set! %symbols-are-identifiers (not (memq (%style-of transformer) '(syntax variable))))
  (let ((result ((if (procedure? transformer) transformer (%transformer-procedure transformer))
                 form)))
    (let ((output (if (procedure? result) (result %look-up) result)))
      (cond-expand (chezscheme (%keep-objects! output)) (else))
      output)))

;;; Values for macros, by the numbers that the expander gives to bindings.

(define %properties '())

(define (%compile-time-value value)
  (%make-transformer 'value value))

(define (%property! name key value)
  (let ((meanings (cons (%ask 'meaning name) (%ask 'meaning key))))
    (set! %properties (cons (list meanings value) %properties))
    (%compile-time-value #f)))

(define (%look-up name . key)
  (let* ((meanings (cons (%ask 'meaning name) (and (pair? key) (%ask 'meaning (car key)))))
         (found (assoc meanings %properties)))
    (and found (cadr found))))
