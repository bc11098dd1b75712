;; A Prolog engine with success and failure continuations, a trail, cut, negation and arithmetic.
;; value: (4 2 1 1 2 1)

(import (scheme base) (scheme cxr) (scheme write))

;;; Terms are Scheme data. In source text, a symbol that starts with `?` is a variable.

(define-record-type <variable>
  (make-variable name bound? value)
  variable?
  (name variable-name)
  (bound? bound? set-bound!)
  (value variable-value set-variable-value!))

(define (variable-symbol? x)
  (and (symbol? x) (char=? (string-ref (symbol->string x) 0) #\?)))

(define (instantiate term)
  (define seen '())
  (let copy ((term term))
    (cond ((pair? term)
           (let ((head (copy (car term))))
             (cons head (copy (cdr term)))))
          ((not (variable-symbol? term)) term)
          ((assq term seen) => cdr)
          (else (let ((variable (make-variable term #f #f)))
                  (unless (eq? term '?)
                    (set! seen (cons (cons term variable) seen)))
                  variable)))))

(define (follow term)
  (if (and (variable? term) (bound? term)) (follow (variable-value term)) term))

(define (resolve term)
  (let ((term (follow term)))
    (cond ((pair? term) (cons (resolve (car term)) (resolve (cdr term))))
          ((variable? term) (variable-name term))
          (else term))))

;;; Unification

(define trail '())

(define (bind! variable term)
  (set-bound! variable #t)
  (set-variable-value! variable term)
  (set! trail (cons variable trail))
  #t)

(define (undo-to! mark)
  (unless (eq? trail mark)
    (set-bound! (car trail) #f)
    (set! trail (cdr trail))
    (undo-to! mark)))

(define (unify! a b)
  (let ((a (follow a)) (b (follow b)))
    (cond ((eqv? a b) #t)
          ((variable? a) (bind! a b))
          ((variable? b) (bind! b a))
          (else (and (pair? a) (pair? b) (unify! (car a) (car b)) (unify! (cdr a) (cdr b)))))))

;;; The database

(define predicates '())

(define (add-clause! clause)
  (let* ((name (caar clause)) (entry (assq name predicates)))
    (if entry
        (set-cdr! entry (append (cdr entry) (list clause)))
        (set! predicates (cons (list name clause) predicates)))))

(define (clauses-for name)
  (cond ((assq name predicates) => cdr)
        (else (error "unknown predicate" name))))

;;; Search. `succeed` takes the way to ask for more; `fail` and `cut` take nothing.

(define (evaluate term)
  (let ((term (follow term)))
    (if (number? term)
        term
        ((case (car term) ((+) +) ((-) -) (else *))
         (evaluate (cadr term))
         (evaluate (caddr term))))))

(define (solve-all goals succeed fail cut)
  (if (null? goals)
      (succeed fail)
      (solve (car goals) (lambda (retry) (solve-all (cdr goals) succeed retry cut)) fail cut)))

(define (solve goal succeed fail cut)
  (define (provided holds?) (if holds? (succeed fail) (fail)))
  (define (compare holds?) (provided (holds? (evaluate (cadr goal)) (evaluate (caddr goal)))))
  (case (car goal)
    ((!) (succeed cut))
    ((=) (provided (unify! (cadr goal) (caddr goal))))
    ((is) (provided (unify! (cadr goal) (evaluate (caddr goal)))))
    ((<) (compare <))
    ((differs) (compare (lambda (a b) (not (= a b)))))
    ((not)
     (let* ((mark trail)
            (refuted (lambda () (undo-to! mark) (succeed fail))))
       (solve (cadr goal) (lambda (retry) (fail)) refuted refuted)))
    (else
     (let ((mark trail))
       (let try ((clauses (clauses-for (car goal))))
         (undo-to! mark)
         (if (null? clauses)
             (fail)
             (let ((clause (instantiate (car clauses)))
                   (try-next (lambda () (try (cdr clauses)))))
               (if (unify! goal (car clause))
                   (solve-all (cdr clause) succeed try-next fail)
                   (try-next)))))))))

;; Prints each solution, and gives their number.
(define (ask query)
  (let ((goal (instantiate query)) (count 0))
    (define (finish)
      (undo-to! '())
      count)
    (solve goal
           (lambda (retry)
             (set! count (+ count 1))
             (write (resolve goal))
             (newline)
             (retry))
           finish
           finish)))

(for-each
 add-clause!
 '(((append () ?ys ?ys))
   ((append (?x . ?xs) ?ys (?x . ?zs)) (append ?xs ?ys ?zs))
   ((select ?x (?x . ?xs) ?xs))
   ((select ?x (?y . ?xs) (?y . ?ys)) (select ?x ?xs ?ys))
   ((parent ann bea))
   ((parent bea cal))
   ((parent dov cal))
   ((ancestor ?a ?b) (parent ?a ?b))
   ((ancestor ?a ?c) (parent ?a ?b) (ancestor ?b ?c))
   ((childless ?x) (parent ? ?x) (not (parent ?x ?)) (!))
   ((larger ?a ?b ?b) (< ?a ?b) (!))
   ((larger ?a ? ?a))
   ((factorial 0 1) (!))
   ((factorial ?n ?f) (is ?m (- ?n 1)) (factorial ?m ?g) (is ?f (* ?n ?g)))
   ((safe ? ? ()))
   ((safe ?q ?d (?p . ?ps))
    (differs ?q (+ ?p ?d)) (differs ?q (- ?p ?d)) (is ?e (+ ?d 1)) (safe ?q ?e ?ps))
   ((queens () ?placed ?placed))
   ((queens ?free ?placed ?all)
    (select ?q ?free ?rest) (safe ?q 1 ?placed) (queens ?rest (?q . ?placed) ?all))))

(let ask-each ((queries '((append ?front ?back (a b c))
                          (ancestor ann ?who)
                          (childless ?who)
                          (larger 3 8 ?which)
                          (queens (1 2 3 4) () ?board)
                          (factorial 12 ?f))))
  (if (null? queries)
      '()
      (let ((count (ask (car queries))))
        (cons count (ask-each (cdr queries))))))
