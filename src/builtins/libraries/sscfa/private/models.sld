;;; The code that a signature stands for. A test of `(%analysed?)` goes both ways in an analysis.

(define-library (sscfa private models)
  (export define-procedure define-variable)
  (import (sscfa internals))
  (begin
    ;; (define-procedure name operands result operands result ...)
    (define-syntax define-procedure
      (lambda (form)
        (let next ((parts (cddr form)) (clauses '()))
          (cond ((null? parts) #`(define #,(cadr form) (case-lambda #,@(reverse clauses))))
                ((null? (cdr parts)) (refuse "expected a result after" (car parts)))
                (else (next (cddr parts)
                            (append (clauses-of (cadr form) (car parts) (cadr parts) '())
                                    clauses)))))))

    ;; Native code can change it. A run stops where it is read, and not where the library is loaded.
    (define-syntax define-variable
      (lambda (form)
        (syntax-case form ()
          ((_ name type)
           #`(begin
               (define (fresh) (and (%analysed?) (list #,(maker #'name #'type '()))))
               (define value (fresh))
               (define (get)
                 (when (%analysed?) (set! value (fresh)))
                 (if value (%car value) (%cannot-run 'name)))
               (define-syntax name (identifier-syntax (get))))))))

    (define-syntax native
      (syntax-rules ()
        ((_ . operands) (cond-expand (%expanding (%ask 'unknown)) (else (%native . operands))))))

    ;; Any element of a pool, which is what a type variable has been given so far.
    (define-syntax pick
      (syntax-rules ()
        ((_ pool)
         (let next ((left pool))
           (cond ((null? left) (%cannot-run 'pool))
                 ((%analysed?) (%car left))
                 (else (next (%cdr left))))))))

    (define (refuse message part)
      (syntax-violation
       'declare
       (call-with-output-string
        (lambda (port) (display message port) (display " " port) (write (syntax->datum part) port)))
       part))

    (define (word type)
      (let ((datum (syntax->datum (if (pair? type) (car type) type))))
        (if (and (pair? type) (not (and (symbol? datum) (list? type))))
            (refuse "expected a type, and not" type)
            datum)))

    ;; For each type with no parts: its test, what fails on any other value, and any value of it.
    (define (plain type)
      (case (syntax->datum type)
        ((number integer) #'(number? %need-number (%any-number)))
        ((string) #'(string? %need-string (%any-string)))
        ((symbol) #'(symbol? %need-symbol (%any-symbol)))
        ((char) #'(char? %need-char (%any-char)))
        ((bytevector) #'(bytevector? %need-bytevector (%any-bytevector)))
        ((port) #'(port? %need-port (%any-port)))
        ((boolean) #'(boolean? %need-boolean (%analysed?)))
        ((#t) #'((lambda (x) (eq? x #t)) %need-true #t))
        ((null) #'(null? %need-null '()))
        ((eof) #'(eof-object? %need-eof (eof-object)))
        ((#f) #'(not %need-false #f))
        (else #f)))

    ;; Which kind of type it is. Anything else is an error.
    (define (shape type)
      (let ((name (word type)))
        (cond ((not (pair? type))
               (cond ((plain type) 'plain)
                     ((memq name '(any datum unspecified never procedure list pair vector)) name)
                     ((and (identifier? type) (%ask 'is-macro type)) 'opaque)
                     (else (refuse "there is no type" type))))
              ((case name
                 ((list-of vector-of) (= (length type) 2))
                 ((quote) (and (= (length type) 2) (identifier? (cadr type))))
                 ((pair) (= (length type) 3))
                 ((or ->) (pair? (cdr type)))
                 (else (memq name '(list values))))
               (case name ((pair) 'pair-of) ((list) 'tuple) (else name)))
              (else (refuse "expected a type, and not" type)))))

    ;; Whether the type, or one within it, has one of these shapes.
    (define (has? shapes type)
      (let ((outer (shape type)))
        (or (memq outer shapes)
            (and (pair? type)
                 (not (eq? outer 'quote))
                 (let next ((parts (if (eq? outer '->) (arrow-types type) (cdr type))))
                   (and (pair? parts) (or (has? shapes (car parts)) (next (cdr parts)))))))))

    (define (variables type)
      (cond ((not (pair? type)) '())
            ((eq? (syntax->datum (car type)) 'quote) (filter identifier? (cdr type)))
            (else (append (variables (car type)) (variables (cdr type))))))

    (define (find-variable variable pools)
      (cond ((null? pools) #f)
            ((bound-identifier=? variable (car pools)) variable)
            (else (find-variable variable (cdr pools)))))

    (define (but-last items)
      (if (null? (cdr items)) '() (cons (car items) (but-last (cdr items)))))

    (define (is-ellipsis? x)
      (and (identifier? x) (eq? (syntax->datum x) '...)))

    (define (is-optional? x)
      (and (pair? x) (eq? (word x) 'optional) (= (length x) 2)))

    (define (arrow-types type)
      (map (lambda (x) (if (is-optional? x) (cadr x) x))
           (filter (lambda (x) (not (is-ellipsis? x))) (cdr type))))

    ;; Calls `each` on the types of each count of operands, and the type of any more. Last first.
    (define (arities operands each)
      (unless (list? operands) (refuse "expected a list of types, and not" operands))
      (let next ((left operands) (types '()) (found '()))
        (define (here more) (cons (each (reverse types) more) found))
        (cond ((null? left) (here #f))
              ((and (= (length left) 2) (is-ellipsis? (cadr left))) (here (car left)))
              ((is-optional? (car left)) (next (cdr left) (cons (cadar left) types) (here #f)))
              ((pair? found) (refuse "a required operand cannot follow an optional one:" (car left)))
              (else (next (cdr left) (cons (car left) types) found)))))

    (define (clauses-of name operands result outer)
      (define (add variable own)
        (if (find-variable variable (append own outer)) own (cons variable own)))
      (define (clause formals xs types)
        #`(#,formals #,(body name xs types result (fold add '() (variables operands)) outer)))
      (arities operands
               (lambda (types more)
                 (let ((xs (generate-temporaries types)))
                   (if more
                       (clause #`(#,@xs . rest) #`(#,@xs rest) #`(#,@types (list-of #,more)))
                       (clause xs xs types))))))

    ;; A callback can change the operands, so they are taken again after each.
    (define (body name xs types result own outer)
      (let* ((is-unknown (and (or (pair? result) (identifier? result))
                              (eq? (word result) 'unknown)))
             (pools (append own outer))
             (uses? (lambda shapes (pair? (filter (lambda (type) (has? shapes type)) types))))
             (calls-back (uses? '->)))
        (with-syntax (((pool ...) (map pool-of (if calls-back (cons #'-> own) own)))
                      ((test ...) (map (lambda (x type) (taker name x type pools)) xs types))
                      ((unknown ...)
                       (cond (is-unknown #`((%unknown-call #,@xs)))
                             ((uses? 'any 'procedure 'list 'pair 'vector) #'((%unknown-call)))
                             (else '()))))
          #`(let ((pool '()) ...)
              (native '#,name #,@(if is-unknown '() xs))
              #,@(if calls-back
                     #`((let again ()
                          test ... unknown ...
                          (when (%analysed?) ((pick #,(pool-of #'->))) (again))))
                     #'(test ... unknown ...))
              #,(maker name
                       (cond ((not is-unknown) result)
                             ((not (pair? result)) #'any)
                             ((= (length result) 2) (cadr result))
                             (else (refuse "expected one type in" result)))
                       pools)))))

    (define (pool-of variable)
      (datum->syntax #'here (symbol-append 'pool: (syntax->datum variable))))

    (define (keep value variable)
      (let ((pool (pool-of variable)))
        #`(set! #,pool (cons #,value #,pool))))

    ;; Code that tells whether `x` is of the kind that the type has.
    (define (tester x type)
      (case (shape type)
        ((plain) #`(#,(car (plain type)) #,x))
        ((opaque) #`(#,type "test" #,x))
        ((list list-of) #`(or (pair? #,x) (null? #,x)))
        ((tuple) (tester x (as-pairs (cdr type))))
        ((pair pair-of) #`(pair? #,x))
        ((vector vector-of) #`(vector? #,x))
        ((procedure ->) #`(procedure? #,x))
        ((or) #`(or #,@(map (lambda (type) (tester x type)) (cdr type))))
        (else #t)))

    ;; Code that fails unless `x` has the type, and then does with it what the type says.
    (define (taker name x type pools)
      (define (inner value type) #`(let ((part #,value)) #,(taker name #'part type pools)))
      (define (returned call type)
        (case (shape type)
          ((never) call)
          ((values) (inner #`(call-with-values (lambda () #,call) list) #`(list #,@(cdr type))))
          (else (inner call type))))
      (case (shape type)
        ((plain) #`(#,(cadr (plain type)) #,x))
        ((opaque) #`(#,type "need" #,x))
        ((datum unspecified) #t)
        ((any) #`(%escape #,x))
        ((procedure) #`(begin (%need-procedure #,x) (%escape #,x)))
        ((list) #`(begin (%need-list #,x) (%escape #,x)))
        ((pair) #`(begin (%need-pair #,x) (%escape #,x)))
        ((vector) #`(begin (%need-vector #,x) (%escape #,x)))
        ((quote) (keep x (cadr type)))
        ((list-of)
         #`(let next ((left #,x))
             (%need-list left)
             (when (pair? left) #,(inner #'(%car left) (cadr type)) (next (%cdr left)))))
        ((vector-of)
         #`(begin (%need-vector #,x) #,(inner #`(vector->list #,x) #`(list-of #,(cadr type)))))
        ((pair-of)
         #`(begin (%need-pair #,x)
                  #,(inner #`(%car #,x) (cadr type))
                  #,(inner #`(%cdr #,x) (caddr type))))
        ((tuple) (taker name x (as-pairs (cdr type)) pools))
        ;; A value of none of the kinds fails as the first does.
        ((or)
         #`(cond #,@(map (lambda (type) #`(#,(tester x type) #,(taker name x type pools)))
                         (cdr type))
                 (else #,(taker name x (or (cadr type) (car (last-pair type))) pools))))
        ((->)
         (let ((call (lambda (types more)
                       (let ((operands (map (lambda (type) (maker name type pools)) types)))
                         (if more
                             #`(apply #,x #,@operands #,(maker name #`(list-of #,more) pools))
                             #`(#,x #,@operands))))))
           #`(begin
               (%need-procedure #,x)
               #,(keep #`(lambda ()
                           #,(returned (either (arities (but-last (cdr type)) call))
                                       (car (last-pair type))))
                       #'->))))
        (else (refuse "only a result can be" type))))

    (define (as-pairs types)
      (if (null? types) #'null #`(pair #,(car types) #,(as-pairs (cdr types)))))

    (define (either choices)
      (if (null? (cdr choices))
          (car choices)
          #`(if (%analysed?) #,(car choices) #,(either (cdr choices)))))

    ;; Code that gives any value of the type.
    (define (maker name type pools)
      (define (inner type) (maker name type pools))
      (case (shape type)
        ((plain) (caddr (plain type)))
        ((opaque) #`(#,type "make"))
        ((unspecified) #'(if #f #f))
        ((never) #`(%cannot-run '#,name))
        ((datum) #'(%any-datum))
        ((any procedure) #'(%unknown))
        ((list) (inner #'(list-of any)))
        ((pair) (inner #'(pair any any)))
        ((vector) (inner #'(vector-of any)))
        ((quote)
         (unless (find-variable (cadr type) pools) (refuse "no operand gives a value to" type))
         #`(pick #,(pool-of (cadr type))))
        ((list-of) #`(let more () (if (%analysed?) (cons #,(inner (cadr type)) (more)) '())))
        ((vector-of) #`(list->vector #,(inner #`(list-of #,(cadr type)))))
        ((pair-of) #`(cons #,@(map inner (cdr type))))
        ((tuple) #`(list #,@(map inner (cdr type))))
        ((values) #`(values #,@(map inner (cdr type))))
        ((or) (either (map inner (cdr type))))
        (else #`(case-lambda
                  #,@(reverse
                      (clauses-of name (but-last (cdr type)) (car (last-pair type)) pools))))))))
