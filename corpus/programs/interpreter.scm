;; An interpreter for a small Scheme. It rewrites derived forms, resolves variables to positions,
;; and turns each expression into a closure in continuation-passing style, so the interpreted
;; language has tail calls, `call/cc` and error handling of its own.
;; value: (3628800 (1 2 3 4 5 6 9) (3 1) #t (0 1 2 3) (caught "not a procedure") (caught "oops") 55)

(import (scheme base) (scheme cxr) (scheme write))

;;; Derived forms

(define fresh-name
  (let ((count 0))
    (lambda ()
      (set! count (+ count 1))
      (string->symbol (string-append "tmp." (number->string count))))))

(define (rewrite-let form)
  (if (symbol? (cadr form))
      (let ((name (cadr form)) (bindings (caddr form)) (body (cdddr form)))
        `((letrec ((,name (lambda ,(map car bindings) ,@body))) ,name) ,@(map cadr bindings)))
      `((lambda ,(map car (cadr form)) ,@(cddr form)) ,@(map cadr (cadr form)))))

(define (rewrite-let* form)
  (let ((bindings (cadr form)) (body (cddr form)))
    (if (null? bindings)
        `(let () ,@body)
        `(let (,(car bindings)) (let* ,(cdr bindings) ,@body)))))

(define (rewrite-letrec form)
  (let ((bindings (cadr form)))
    `(let ,(map (lambda (binding) (list (car binding) #f)) bindings)
       ,@(map (lambda (binding) (cons 'set! binding)) bindings)
       ,@(cddr form))))

(define (rewrite-and form)
  (cond ((null? (cdr form)) #t)
        ((null? (cddr form)) (cadr form))
        (else `(if ,(cadr form) (and ,@(cddr form)) #f))))

(define (rewrite-or form)
  (cond ((null? (cdr form)) #f)
        ((null? (cddr form)) (cadr form))
        (else (let ((name (fresh-name)))
                `(let ((,name ,(cadr form))) (if ,name ,name (or ,@(cddr form))))))))

(define (rewrite-cond form)
  (if (null? (cdr form))
      #f
      (let ((clause (cadr form)))
        (if (eq? (car clause) 'else)
            `(begin ,@(cdr clause))
            `(if ,(car clause) (begin ,@(cdr clause)) (cond ,@(cddr form)))))))

(define (rewrite-when form)
  `(if ,(cadr form) (begin ,@(cddr form)) #f))

(define rewriters
  (list (cons 'let rewrite-let)
        (cons 'let* rewrite-let*)
        (cons 'letrec rewrite-letrec)
        (cons 'and rewrite-and)
        (cons 'or rewrite-or)
        (cons 'cond rewrite-cond)
        (cons 'when rewrite-when)))

;;; Environments. At compile time a scope is a list of lists of names; at run time, of vectors.

(define (position name names)
  (let next ((names names) (index 0))
    (cond ((null? names) #f)
          ((eq? name (car names)) index)
          (else (next (cdr names) (+ index 1))))))

(define (resolve name scope if-local if-global)
  (let next ((scope scope) (depth 0))
    (cond ((null? scope) (if-global (global-named name)))
          ((position name (car scope)) => (lambda (index) (if-local depth index)))
          (else (next (cdr scope) (+ depth 1))))))

(define-record-type <global>
  (make-global name bound? value)
  global?
  (name global-name)
  (bound? global-bound? set-global-bound!)
  (value global-value set-global-value!))

(define globals '())

(define (global-named name)
  (let ((entry (assq name globals)))
    (if entry
        (cdr entry)
        (let ((global (make-global name #f #f)))
          (set! globals (cons (cons name global) globals))
          global))))

(define (define-global! global value)
  (set-global-bound! global #t)
  (set-global-value! global value))

;;; Procedures and continuations

(define-record-type <routine>
  (make-routine required rest? enter)
  routine?
  (required routine-required)
  (rest? routine-rest?)
  (enter routine-enter))

;; A continuation has two exits: one for a value and one for an error.
(define-record-type <continuation>
  (make-continuation on-value on-error)
  continuation?
  (on-value continuation-on-value)
  (on-error continuation-on-error))

(define (return k value) ((continuation-on-value k) value))
(define (signal k message) ((continuation-on-error k) message))
(define (then k on-value) (make-continuation on-value (continuation-on-error k)))

(define (accepts? routine count)
  (if (routine-rest? routine)
      (>= count (routine-required routine))
      (= count (routine-required routine))))

(define (invoke routine operands k)
  (cond ((not (routine? routine)) (signal k "not a procedure"))
        ((accepts? routine (length operands)) ((routine-enter routine) operands k))
        (else (signal k "wrong number of operands"))))

(define (make-frame required rest? operands)
  (let ((frame (make-vector (if rest? (+ required 1) required) #f)))
    (let fill ((index 0) (operands operands))
      (cond ((< index required)
             (vector-set! frame index (car operands))
             (fill (+ index 1) (cdr operands)))
            (rest? (vector-set! frame index operands))))
    frame))

;;; From expressions to closures of an environment and a continuation

(define (compile form scope)
  (cond ((symbol? form) (compile-reference form scope))
        ((not (pair? form)) (compile-constant form))
        ((assq (car form) rewriters) => (lambda (entry) (compile ((cdr entry) form) scope)))
        (else
         (case (car form)
           ((quote) (compile-constant (cadr form)))
           ((if) (compile-if (cadr form) (caddr form) (cadddr form) scope))
           ((lambda) (compile-lambda (cadr form) (cddr form) scope))
           ((begin) (compile-sequence (cdr form) scope))
           ((set!) (compile-assignment (cadr form) (caddr form) scope))
           ((define) (compile-definition (cadr form) (cddr form) scope))
           ((try) (compile-try (cadr form) (caddr form) scope))
           (else (compile-call (car form) (cdr form) scope))))))

(define (compile-constant value)
  (lambda (env k) (return k value)))

(define (compile-reference name scope)
  (resolve name scope
           (lambda (depth index)
             (lambda (env k) (return k (vector-ref (list-ref env depth) index))))
           (lambda (global)
             (lambda (env k)
               (if (global-bound? global)
                   (return k (global-value global))
                   (signal k (string-append "unbound: " (symbol->string (global-name global)))))))))

(define (compile-if test yes no scope)
  (let* ((test (compile test scope)) (yes (compile yes scope)) (no (compile no scope)))
    (lambda (env k)
      (test env (then k (lambda (value) (if value (yes env k) (no env k))))))))

(define (parameter-names formals)
  (cond ((pair? formals) (cons (car formals) (parameter-names (cdr formals))))
        ((null? formals) '())
        (else (list formals))))

(define (compile-lambda formals body scope)
  (let* ((names (parameter-names formals))
         (rest? (not (list? formals)))
         (required (if rest? (- (length names) 1) (length names)))
         (body (compile-sequence body (cons names scope))))
    (lambda (env k)
      (return k (make-routine required rest?
                              (lambda (operands k)
                                (body (cons (make-frame required rest? operands) env) k)))))))

(define (compile-sequence forms scope)
  (let ((first (compile (car forms) scope)))
    (if (null? (cdr forms))
        first
        (let ((rest (compile-sequence (cdr forms) scope)))
          (lambda (env k) (first env (then k (lambda (ignored) (rest env k)))))))))

(define (compile-assignment name form scope)
  (let* ((value (compile form scope))
         (store! (resolve name scope
                          (lambda (depth index)
                            (lambda (env x) (vector-set! (list-ref env depth) index x)))
                          (lambda (global)
                            (lambda (env x) (define-global! global x))))))
    (lambda (env k)
      (value env (then k (lambda (x) (store! env x) (return k name)))))))

(define (compile-definition target body scope)
  (if (pair? target)
      (compile-assignment (car target) `(lambda ,(cdr target) ,@body) scope)
      (compile-assignment target (car body) scope)))

(define (compile-try form handler scope)
  (let* ((body (compile form scope)) (handler (compile handler scope)))
    (lambda (env k)
      (body env
            (make-continuation
             (continuation-on-value k)
             (lambda (message)
               (handler env (then k (lambda (routine) (invoke routine (list message) k))))))))))

(define (compile-operands forms scope)
  (if (null? forms)
      (lambda (env k receive) (receive '()))
      (let* ((first (compile (car forms) scope)) (rest (compile-operands (cdr forms) scope)))
        (lambda (env k receive)
          (first env (then k (lambda (x) (rest env k (lambda (xs) (receive (cons x xs)))))))))))

(define (compile-call operator operands scope)
  (let* ((operator (compile operator scope)) (operands (compile-operands operands scope)))
    (lambda (env k)
      (operator env (then k (lambda (f) (operands env k (lambda (xs) (invoke f xs k)))))))))

;;; Built-in procedures

(define (install! name required enter)
  (define-global! (global-named name) (make-routine required #f enter)))

(define (install-unary! name accepts? f)
  (install! name 1
            (lambda (operands k)
              (if (accepts? (car operands))
                  (return k (f (car operands)))
                  (signal k "wrong type")))))

(define (install-binary! name accepts? f)
  (install! name 2
            (lambda (operands k)
              (let ((a (car operands)) (b (cadr operands)))
                (if (and (accepts? a) (accepts? b))
                    (return k (f a b))
                    (signal k "wrong type"))))))

(define (anything? x) #t)

(install-unary! 'car pair? car)
(install-unary! 'cdr pair? cdr)
(install-unary! 'null? anything? null?)
(install-unary! 'not anything? not)
(install-binary! 'cons anything? cons)
(install-binary! 'eq? anything? eq?)
(install-binary! '+ number? +)
(install-binary! '- number? -)
(install-binary! '* number? *)
(install-binary! '= number? =)
(install-binary! '< number? <)
(install! 'error 1 (lambda (operands k) (signal k (car operands))))
(install! 'apply 2 (lambda (operands k) (invoke (car operands) (cadr operands) k)))
(install! 'call/cc 1
          (lambda (operands k)
            (let ((jump (make-routine 1 #f (lambda (results ignored) (return k (car results))))))
              (invoke (car operands) (list jump) k))))

(define (evaluate form)
  ((compile form '())
   '()
   (make-continuation (lambda (value) value) (lambda (message) (list 'uncaught message)))))

;;; Programs for it

(for-each
 evaluate
 '((define (list . items) items)
   (define (append a b) (if (null? a) b (cons (car a) (append (cdr a) b))))
   (define (fold f sum items) (if (null? items) sum (fold f (f (car items) sum) (cdr items))))
   (define (reverse items) (fold cons '() items))
   (define (filter keep? items)
     (cond ((null? items) '())
           ((keep? (car items)) (cons (car items) (filter keep? (cdr items))))
           (else (filter keep? (cdr items)))))
   (define (factorial n) (if (= n 0) 1 (* n (factorial (- n 1)))))
   (define (quicksort items)
     (if (null? items)
         '()
         (let* ((pivot (car items))
                (small (filter (lambda (x) (< x pivot)) (cdr items)))
                (large (filter (lambda (x) (not (< x pivot))) (cdr items))))
           (append (quicksort small) (cons pivot (quicksort large))))))
   (define (make-counter)
     (let ((count 0)) (lambda () (set! count (+ count 1)) count)))))

(define examples
  '((factorial 10)
    (quicksort '(3 1 4 5 9 2 6))
    (let ((a (make-counter)) (b (make-counter)))
      (a)
      (a)
      (list (a) (b)))
    (letrec ((even? (lambda (n) (or (= n 0) (odd? (- n 1)))))
             (odd? (lambda (n) (and (< 0 n) (even? (- n 1))))))
      (even? 100))
    (let ((again #f) (seen '()))
      (let ((n (call/cc (lambda (k) (set! again k) 0))))
        (set! seen (cons n seen))
        (when (< n 3) (again (+ n 1)))
        (reverse seen)))
    (try (5 5) (lambda (message) (list 'caught message)))
    (try (+ 1 (error "oops")) (lambda (message) (apply list (list 'caught message))))
    (let next ((a 0) (b 1) (n 10))
      (if (= n 0) a (next b (+ a b) (- n 1))))))

(let next ((examples examples) (number 1))
  (if (null? examples)
      '()
      (let ((value (evaluate (car examples))))
        (display number)
        (display ": ")
        (write value)
        (newline)
        (cons value (next (cdr examples) (+ number 1))))))
