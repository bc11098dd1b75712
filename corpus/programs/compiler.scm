;; A compiler from a small functional language to a stack machine, and that machine. The passes
;; rename variables, fold constants, convert closures, generate code and resolve labels.
;; value: (14 720 144 42 (1 4 9 16) 5050 16)

(import (scheme base) (scheme cxr) (scheme write))

;;; Helpers

(define (make-supply prefix)
  (let ((count 0))
    (lambda (hint)
      (set! count (+ count 1))
      (string->symbol (string-append (symbol->string hint) prefix (number->string count))))))

(define new-variable (make-supply "."))
(define new-label (make-supply ":"))

(define (map-in-order f items)
  (if (null? items)
      '()
      (let ((first (f (car items))))
        (cons first (map-in-order f (cdr items))))))

(define (union a b)
  (cond ((null? a) b)
        ((memq (car a) b) (union (cdr a) b))
        (else (cons (car a) (union (cdr a) b)))))

(define (difference a b)
  (cond ((null? a) '())
        ((memq (car a) b) (difference (cdr a) b))
        (else (cons (car a) (difference (cdr a) b)))))

(define (all? ok? items)
  (or (null? items) (and (ok? (car items)) (all? ok? (cdr items)))))

(define (index-of x items)
  (let ((tail (memq x items)))
    (and tail (- (length items) (length tail)))))

;; (dispatch node ((tag field ...) body ...) ...) takes apart a tagged list.
(define-syntax dispatch
  (syntax-rules ()
    ((_ node ((tag field ...) body ...) ...)
     (let ((subject node))
       (case (car subject)
         ((tag) (with-fields (cdr subject) (field ...) body ...))
         ...
         (else (error "unexpected node" subject)))))))

(define-syntax with-fields
  (syntax-rules ()
    ((_ items () body ...) (begin body ...))
    ((_ items (field more ...) body ...)
     (let* ((rest items) (field (car rest)))
       (with-fields (cdr rest) (more ...) body ...)))))

;; Each primitive with its procedure, and whether it may run at compile time.
(define primitives
  `((+ ,+ #t) (- ,- #t) (* ,* #t) (= ,= #t) (< ,< #t)
    (cons ,cons #f) (car ,car #f) (cdr ,cdr #f) (null? ,null? #f)))

(define (primitive-procedure name) (cadr (assq name primitives)))
(define (foldable? name) (caddr (assq name primitives)))

;;; Pass 1: parse, and give every variable a name of its own

(define (parse form env)
  (define (parse-all forms)
    (map-in-order (lambda (form) (parse form env)) forms))
  (define (parse-function self parameters body)
    (let* ((names (cons self parameters))
           (renamed (map-in-order new-variable names)))
      `(function ,(car renamed) ,(cdr renamed)
                 ,(parse body (append (map cons names renamed) env)))))
  (cond ((symbol? form)
         (let ((entry (assq form env)))
           (if entry `(variable ,(cdr entry)) (error "unbound variable" form))))
        ((not (pair? form)) `(constant ,form))
        ((assq (car form) primitives) `(primitive ,(car form) ,(parse-all (cdr form))))
        (else
         (case (car form)
           ((quote) `(constant ,(cadr form)))
           ((if) `(if ,@(parse-all (cdr form))))
           ((lambda) (parse-function 'anonymous (cadr form) (caddr form)))
           ((rec) (parse-function (caadr form) (cdadr form) (caddr form)))
           ((let)
            (let* ((name (new-variable (cadr form)))
                   (value (parse (caddr form) env)))
              `(let ,name ,value ,(parse (cadddr form) (cons (cons (cadr form) name) env)))))
           (else (let ((parts (parse-all form)))
                   `(call ,(car parts) ,(cdr parts))))))))

;;; Pass 2: fold constants, and propagate constants and copies

(define (constant? node) (eq? (car node) 'constant))
(define (trivial? node) (memq (car node) '(constant variable)))

(define (simplify node known)
  (define (again node) (simplify node known))
  (dispatch node
    ((constant value) node)
    ((variable name)
     (let ((entry (assq name known)))
       (if entry (cdr entry) node)))
    ((primitive name operands)
     (let ((operands (map again operands)))
       (if (and (foldable? name) (all? constant? operands))
           `(constant ,(apply (primitive-procedure name) (map cadr operands)))
           `(primitive ,name ,operands))))
    ((if test yes no)
     (let ((test (again test)))
       (if (constant? test)
           (again (if (cadr test) yes no))
           `(if ,test ,(again yes) ,(again no)))))
    ((let name value body)
     (let ((value (again value)))
       (if (trivial? value)
           (simplify body (cons (cons name value) known))
           `(let ,name ,value ,(again body)))))
    ((function self parameters body) `(function ,self ,parameters ,(again body)))
    ((call operator operands) `(call ,(again operator) ,(map again operands)))))

;;; Pass 3: lift each function to the top level, leaving a closure over its free variables

(define (free-variables node)
  (define (of-all nodes)
    (if (null? nodes) '() (union (free-variables (car nodes)) (of-all (cdr nodes)))))
  (dispatch node
    ((constant value) '())
    ((variable name) (list name))
    ((primitive name operands) (of-all operands))
    ((if test yes no) (of-all (list test yes no)))
    ((let name value body)
     (union (free-variables value) (difference (free-variables body) (list name))))
    ((function self parameters body) (difference (free-variables body) (cons self parameters)))
    ((call operator operands) (of-all (cons operator operands)))))

(define-record-type <unit>
  (make-unit label locals captured body)
  unit?
  (label unit-label)
  (locals unit-locals)
  (captured unit-captured)
  (body unit-body))

(define (convert-closures program)
  (define units '())
  (define (convert node)
    (dispatch node
      ((constant value) node)
      ((variable name) node)
      ((primitive name operands) `(primitive ,name ,(map-in-order convert operands)))
      ((if test yes no) `(if ,@(map-in-order convert (list test yes no))))
      ((let name value body) `(let ,name ,@(map-in-order convert (list value body))))
      ((function self parameters body)
       (let* ((label (new-label self))
              (captured (free-variables node))
              (unit (make-unit label (cons self parameters) captured (convert body))))
         (set! units (cons unit units))
         `(closure ,label ,captured)))
      ((call operator operands)
       (let ((parts (map-in-order convert (cons operator operands))))
         `(call ,(car parts) ,(cdr parts))))))
  (let ((main (convert program)))
    (cons (make-unit 'main '(main) '() main) units)))

;;; Pass 4: generate code. A frame holds the closure, its operands, and then temporaries.

(define (generate units)
  (define code '())
  (define (emit! . instruction) (set! code (cons instruction code)))
  (define (generate-unit! unit)
    (define (push-all! nodes frame)
      (unless (null? nodes)
        (walk! (car nodes) frame #f)
        (push-all! (cdr nodes) (append frame '(temporary)))))
    (define (load! name frame)
      (let ((slot (index-of name frame)))
        (if slot
            (emit! 'local slot)
            (emit! 'captured (index-of name (unit-captured unit))))))
    (define (walk! node frame tail?)
      (define (finish!) (when tail? (emit! 'return)))
      (dispatch node
        ((constant value) (emit! 'push value) (finish!))
        ((variable name) (load! name frame) (finish!))
        ((primitive name operands)
         (push-all! operands frame)
         (emit! 'primitive name (length operands))
         (finish!))
        ((if test yes no)
         (let* ((otherwise (new-label 'else)) (join (new-label 'join)))
           (walk! test frame #f)
           (emit! 'unless otherwise)
           (walk! yes frame tail?)
           (unless tail? (emit! 'jump join))
           (emit! 'label otherwise)
           (walk! no frame tail?)
           (emit! 'label join)))
        ((let name value body)
         (walk! value frame #f)
         (walk! body (append frame (list name)) tail?)
         (unless tail? (emit! 'slide)))
        ((closure label captured)
         (for-each (lambda (name) (load! name frame)) captured)
         (emit! 'close label (length captured))
         (finish!))
        ((call operator operands)
         (push-all! (cons operator operands) frame)
         (emit! (if tail? 'tail-call 'call) (length operands)))))
    (emit! 'label (unit-label unit))
    (walk! (unit-body unit) (unit-locals unit) #t))
  (for-each generate-unit! units)
  (reverse code))

;;; Pass 5: replace labels by addresses

(define (assemble code)
  (let scan ((code code) (address 0) (labels '()) (kept '()))
    (cond ((null? code)
           (vector-map (lambda (instruction)
                         (if (memq (car instruction) '(jump unless close))
                             `(,(car instruction)
                               ,(cdr (assq (cadr instruction) labels))
                               ,@(cddr instruction))
                             instruction))
                       (list->vector (reverse kept))))
          ((eq? (caar code) 'label)
           (scan (cdr code) address (cons (cons (cadar code) address) labels) kept))
          (else (scan (cdr code) (+ address 1) labels (cons (car code) kept))))))

(define (compile form)
  (assemble (generate (convert-closures (simplify (parse form '()) '())))))

;;; The machine

(define-record-type <closure>
  (make-closure address captured)
  closure?
  (address closure-address)
  (captured closure-captured))

;; Gives the result and the number of steps. `callers` has a return address and a base for each.
(define (execute code)
  (define stack (make-vector 256 0))
  (define top 1)
  (define steps 0)
  (define (push! x)
    (vector-set! stack top x)
    (set! top (+ top 1)))
  (define (pop!)
    (set! top (- top 1))
    (vector-ref stack top))
  (define (pop-several! count)
    (set! top (- top count))
    (vector-copy stack top (+ top count)))
  (define (enter base callers)
    (run (closure-address (vector-ref stack base)) base callers))
  (define (run pc base callers)
    (define (next) (run (+ pc 1) base callers))
    (set! steps (+ steps 1))
    (dispatch (vector-ref code pc)
      ((push value) (push! value) (next))
      ((local slot) (push! (vector-ref stack (+ base slot))) (next))
      ((captured slot)
       (push! (vector-ref (closure-captured (vector-ref stack base)) slot))
       (next))
      ((primitive name count)
       (push! (apply (primitive-procedure name) (vector->list (pop-several! count))))
       (next))
      ((slide)
       (let ((result (pop!)))
         (pop!)
         (push! result)
         (next)))
      ((jump address) (run address base callers))
      ((unless address) (if (pop!) (next) (run address base callers)))
      ((close address count) (push! (make-closure address (pop-several! count))) (next))
      ((call count) (enter (- top count 1) (cons (cons (+ pc 1) base) callers)))
      ((tail-call count)
       (vector-copy! stack base stack (- top count 1) top)
       (set! top (+ base count 1))
       (enter base callers))
      ((return)
       (let ((result (pop!)))
         (set! top base)
         (push! result)
         (if (null? callers)
             (values result steps)
             (run (caar callers) (cdar callers) (cdr callers)))))))
  (run 0 0 '()))

;;; Programs for it

(define (try example)
  (let ((code (compile (cadr example))))
    (let-values (((result steps) (execute code)))
      (for-each display
                (list (car example) ": " (vector-length code) " instructions, " steps " steps"))
      (newline)
      result)))

(map-in-order
 try
 '((folded (let x (+ 3 4) (if (< x 10) (* x 2) 0)))
   (factorial ((rec (f n) (if (= n 0) 1 (* n (f (- n 1))))) 6))
   (fibonacci ((rec (f n) (if (< n 2) n (+ (f (- n 1)) (f (- n 2))))) 12))
   (adder (let add (lambda (a) (lambda (b) (+ a b))) (+ 1 (let g (add 40) (g 1)))))
   (squares (let map (rec (map f l) (if (null? l) '() (cons (f (car l)) (map f (cdr l)))))
              (map (lambda (n) (* n n)) '(1 2 3 4))))
   (loop ((rec (sum n total) (if (= n 0) total (sum (- n 1) (+ total n)))) 100 0))
   (twice (let twice (lambda (f) (lambda (x) (f (f x))))
            ((((twice twice) twice) (lambda (n) (+ n 1))) 0)))))
