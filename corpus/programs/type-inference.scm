;; Hindley-Milner type inference for a small ML, from source text: a lexer, a precedence parser,
;; unification by mutation, and generalization by levels.
;; value: (9 4)

(import (scheme base) (scheme char) (scheme cxr) (scheme write))

(define-record-type <rejection>
  (rejection reason)
  rejection?
  (reason rejection-reason))

(define (reject . parts)
  (raise (rejection (apply string-append parts))))

;;; Lexing. A token is a number, a string (a name) or a symbol (a keyword or an operator).

(define keywords '("let" "rec" "in" "fun" "if" "then" "else"))

(define operators
  '(("->" . arrow) ("::" . cons) ("==" . same) ("=" . equals) ("<" . less) ("+" . plus)
    ("-" . minus) ("*" . times) ("(" . open) (")" . close) ("," . comma) ("[]" . nil)))

(define (starts-with? text at prefix)
  (let ((end (+ at (string-length prefix))))
    (and (<= end (string-length text))
         (string=? prefix (substring text at end)))))

(define (skip-while ok? text at)
  (if (and (< at (string-length text)) (ok? (string-ref text at)))
      (skip-while ok? text (+ at 1))
      at))

(define (tokenize text)
  (define (operator at candidates)
    (cond ((null? candidates) (reject "stray " (string (string-ref text at))))
          ((starts-with? text at (caar candidates))
           (cons (cdar candidates) (from (+ at (string-length (caar candidates))))))
          (else (operator at (cdr candidates)))))
  (define (word at ok? make-token)
    (let ((end (skip-while ok? text at)))
      (cons (make-token (substring text at end)) (from end))))
  (define (from start)
    (let ((at (skip-while char-whitespace? text start)))
      (cond ((= at (string-length text)) '(end))
            ((char-numeric? (string-ref text at)) (word at char-numeric? string->number))
            ((char-alphabetic? (string-ref text at))
             (word at char-alphabetic?
                   (lambda (name) (if (member name keywords) (string->symbol name) name))))
            (else (operator at operators)))))
  (from 0))

;;; Parsing

;; Each infix operator with its precedence, and that of its right operand.
(define infix
  '((same 1 2) (less 1 2) (cons 2 2) (plus 3 4) (minus 3 4) (times 4 5)))

(define (parse text)
  (define tokens (tokenize text))
  (define (peek) (car tokens))
  (define (advance!)
    (let ((token (car tokens)))
      (set! tokens (cdr tokens))
      token))
  (define (accept! token)
    (and (eq? (peek) token) (advance!)))
  (define (expect! token)
    (or (accept! token) (reject "expected " (symbol->string token))))
  (define (name!)
    (if (string? (peek)) (advance!) (reject "expected a name")))
  (define (function-until token)
    (if (accept! token)
        (expression)
        (let ((parameter (name!)))
          (list 'fun parameter (function-until token)))))
  (define (expression-after token)
    (expect! token)
    (expression))
  (define (expression)
    (cond ((accept! 'fun) (function-until 'arrow))
          ((accept! 'let)
           (let* ((kind (if (accept! 'rec) 'letrec 'let))
                  (name (name!))
                  (value (function-until 'equals)))
             (list kind name value (expression-after 'in))))
          ((accept! 'if)
           (let* ((test (expression)) (yes (expression-after 'then)))
             (list 'if test yes (expression-after 'else))))
          (else (operation 1))))
  (define (operation least)
    (let extend ((left (application)))
      (let ((entry (assq (peek) infix)))
        (if (and entry (>= (cadr entry) least))
            (let ((name (symbol->string (advance!))))
              (extend (call-with-two name left (operation (caddr entry)))))
            left))))
  (define (application)
    (let extend ((operator (atom)))
      (if (or (number? (peek)) (string? (peek)) (memq (peek) '(open nil)))
          (extend (list 'call operator (atom)))
          operator)))
  (define (atom)
    (cond ((number? (peek)) (list 'number (advance!)))
          ((accept! 'nil) (list 'name "nil"))
          ((accept! 'open)
           (let* ((first (expression))
                  (whole (if (accept! 'comma) (call-with-two "pair" first (expression)) first)))
             (expect! 'close)
             whole))
          (else (list 'name (name!)))))
  (let ((tree (expression)))
    (expect! 'end)
    tree))

(define (call-with-two name a b)
  `(call (call (name ,name) ,a) ,b))

;;; Types

(define-record-type <variable>
  (make-variable level link)
  variable?
  (level variable-level set-variable-level!)
  (link variable-link set-variable-link!))

(define-record-type <constructed>
  (construct name arguments)
  constructed?
  (name type-name)
  (arguments type-arguments))

;; The level of a quantified variable: deeper than any `let`.
(define generic 1000000)

(define (fresh level) (make-variable level #f))
(define int (construct 'int '()))
(define bool (construct 'bool '()))
(define (list-of a) (construct 'list (list a)))
(define (product a b) (construct 'product (list a b)))

(define (arrow from to . more)
  (construct 'arrow (list from (if (null? more) to (apply arrow to more)))))

;; Follows links, and shortens them on the way.
(define (representative type)
  (if (and (variable? type) (variable-link type))
      (let ((end (representative (variable-link type))))
        (set-variable-link! type end)
        end)
      type))

(define (for-each-variable visit type)
  (let ((type (representative type)))
    (if (variable? type)
        (visit type)
        (for-each (lambda (argument) (for-each-variable visit argument))
                  (type-arguments type)))))

(define (type->string type)
  (define names '())
  (define (name-of variable)
    (unless (assq variable names)
      (let ((letter (integer->char (+ (char->integer #\a) (length names)))))
        (set! names (cons (cons variable (string #\' letter)) names))))
    (cdr (assq variable names)))
  (define (binary type separator precedence context right-context)
    (let* ((left (show (car (type-arguments type)) (+ precedence 1)))
           (right (show (cadr (type-arguments type)) right-context))
           (text (string-append left separator right)))
      (if (> context precedence) (string-append "(" text ")") text)))
  (define (show type context)
    (let ((type (representative type)))
      (if (variable? type)
          (name-of type)
          (case (type-name type)
            ((arrow) (binary type " -> " 0 context 0))
            ((product) (binary type " * " 1 context 2))
            ((list) (string-append (show (car (type-arguments type)) 2) " list"))
            (else (symbol->string (type-name type)))))))
  (show type 0))

;;; Unification

(define (bind! variable type)
  (for-each-variable
   (lambda (inner)
     (when (eq? inner variable)
       (reject "a type would contain itself"))
     (set-variable-level! inner (min (variable-level inner) (variable-level variable))))
   type)
  (set-variable-link! variable type))

(define (unify! a b)
  (let* ((a (representative a)) (b (representative b)))
    (cond ((eq? a b) #t)
          ((variable? a) (bind! a b))
          ((variable? b) (bind! b a))
          ((eq? (type-name a) (type-name b))
           (for-each unify! (type-arguments a) (type-arguments b)))
          (else (reject (type->string a) " is not " (type->string b))))))

(define (generalize! type level)
  (for-each-variable
   (lambda (variable)
     (when (> (variable-level variable) level)
       (set-variable-level! variable generic)))
   type)
  type)

(define (instantiate type level)
  (define copies '())
  (let copy ((type type))
    (let ((type (representative type)))
      (cond ((constructed? type) (construct (type-name type) (map copy (type-arguments type))))
            ((< (variable-level type) generic) type)
            ((assq type copies) => cdr)
            (else (let ((variable (fresh level)))
                    (set! copies (cons (cons type variable) copies))
                    variable))))))

;;; Inference

(define (extend env name type) (cons (cons name type) env))

(define (infer tree env level)
  (case (car tree)
    ((number) int)
    ((name)
     (let ((entry (assoc (cadr tree) env)))
       (if entry
           (instantiate (cdr entry) level)
           (reject "unknown name " (cadr tree)))))
    ((fun)
     (let ((parameter (fresh level)))
       (arrow parameter (infer (caddr tree) (extend env (cadr tree) parameter) level))))
    ((call)
     (let* ((operator (infer (cadr tree) env level))
            (operand (infer (caddr tree) env level))
            (result (fresh level)))
       (unify! operator (arrow operand result))
       result))
    ((if)
     (unify! (infer (cadr tree) env level) bool)
     (let* ((yes (infer (caddr tree) env level))
            (no (infer (cadddr tree) env level)))
       (unify! yes no)
       yes))
    ((let)
     (infer-body tree (infer (caddr tree) env (+ level 1)) env level))
    (else
     (let ((self (fresh (+ level 1))))
       (unify! self (infer (caddr tree) (extend env (cadr tree) self) (+ level 1)))
       (infer-body tree self env level)))))

(define (infer-body tree bound env level)
  (infer (cadddr tree) (extend env (cadr tree) (generalize! bound level)) level))

(define initial-environment
  (let ((a (fresh generic)) (b (fresh generic)))
    `(("true" . ,bool)
      ("false" . ,bool)
      ("plus" . ,(arrow int int int))
      ("minus" . ,(arrow int int int))
      ("times" . ,(arrow int int int))
      ("less" . ,(arrow int int bool))
      ("same" . ,(arrow a a bool))
      ("nil" . ,(list-of a))
      ("cons" . ,(arrow a (list-of a) (list-of a)))
      ("empty" . ,(arrow (list-of a) bool))
      ("head" . ,(arrow (list-of a) a))
      ("tail" . ,(arrow (list-of a) (list-of a)))
      ("pair" . ,(arrow a b (product a b)))
      ("fst" . ,(arrow (product a b) a))
      ("snd" . ,(arrow (product a b) b)))))

;;; Examples

(define accepted 0)
(define rejected 0)

(define (check text)
  (display text)
  (newline)
  (guard (problem ((rejection? problem)
                   (set! rejected (+ rejected 1))
                   (display "  rejected: ")
                   (display (rejection-reason problem))))
    (let ((type (infer (parse text) initial-environment 0)))
      (set! accepted (+ accepted 1))
      (display "  : ")
      (display (type->string type))))
  (newline))

(for-each
 check
 '("1 + 2 * 3 < 10"
   "fun f g x -> f (g x)"
   "fun x y z -> x z (y z)"
   "let id x = x in (id 1, id true)"
   "fun p -> (snd p, fst p) :: []"
   "fun x -> let keep y = x in (keep 1, keep [])"
   "let rec fact n = if n == 0 then 1 else n * fact (n - 1) in fact"
   "let rec map f l = if empty l then [] else f (head l) :: map f (tail l) in map"
   "let rec fold f z l = if empty l then z else fold f (f z (head l)) (tail l) in fold"
   "fun id -> (id 1, id true)"
   "fun x -> x x"
   "if 1 then 2 else 3"
   "let x = 1 x"))

(list accepted rejected)
