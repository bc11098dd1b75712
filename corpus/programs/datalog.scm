;; A points-to analysis on a Datalog engine with semi-naive evaluation and stratified negation.
;; value: (((p h1) (q h2) (r h1) (s h2) (t h2) (t h3) (u h4)) ((h4)))

(import (scheme base) (scheme write))

(define (append-map f items)
  (if (null? items) '() (append (f (car items)) (append-map f (cdr items)))))

(define (keep ok? items)
  (append-map (lambda (x) (if (ok? x) (list x) '())) items))

;;; Relations. `recent` has the tuples of the last round, and `pending` those of this one.

(define-record-type <relation>
  (make-relation stratum tuples recent pending)
  relation?
  (stratum stratum set-stratum!)
  (tuples tuples set-tuples!)
  (recent recent set-recent!)
  (pending pending set-pending!))

(define relations '())

(define (relation-of atom)
  (cond ((assq (car atom) relations) => cdr)
        (else (set! relations (cons (cons (car atom) (make-relation 0 '() '() '())) relations))
              (cdar relations))))

(define (derive! relation tuple)
  (unless (or (member tuple (tuples relation)) (member tuple (pending relation)))
    (set-pending! relation (cons tuple (pending relation)))))

;; Ends a round, and tells whether it found anything.
(define (commit!)
  (let ((changed? #f))
    (for-each (lambda (entry)
                (let* ((relation (cdr entry)) (new (pending relation)))
                  (set-tuples! relation (append new (tuples relation)))
                  (set-recent! relation new)
                  (set-pending! relation '())
                  (when (pair? new) (set! changed? #t))))
              relations)
    changed?))

;;; Matching

(define (variable? term)
  (char=? (string-ref (symbol->string term) 0) #\?))

(define (negated? literal) (eq? (car literal) 'not))
(define (atom-of literal) (if (negated? literal) (cadr literal) literal))

(define (match terms tuple env)
  (cond ((null? terms) env)
        ((and (variable? (car terms)) (not (assq (car terms) env)))
         (match (cdr terms) (cdr tuple) (cons (cons (car terms) (car tuple)) env)))
        (else (and (eq? (value-of (car terms) env) (car tuple))
                   (match (cdr terms) (cdr tuple) env)))))

(define (value-of term env)
  (if (variable? term) (cdr (assq term env)) term))

(define (ground atom env)
  (map (lambda (term) (value-of term env)) (cdr atom)))

;; Runs a rule, reading only recent tuples for the literal `focus` when there is one.
(define (fire! rule focus)
  (let join ((body (cdr rule)) (env '()))
    (if (null? body)
        (derive! (relation-of (car rule)) (ground (car rule) env))
        (let* ((literal (car body)) (relation (relation-of (atom-of literal))))
          (if (negated? literal)
              (unless (member (ground (atom-of literal) env) (tuples relation))
                (join (cdr body) env))
              (for-each (lambda (tuple)
                          (let ((env (match (cdr literal) tuple env)))
                            (when env (join (cdr body) env))))
                        ((if (eq? literal focus) recent tuples) relation)))))))

;;; Evaluation

;; Raises each head above what it negates, until nothing moves. Gives the highest stratum.
(define (stratify! rules)
  (let again ((highest 0))
    (let ((moved? #f))
      (for-each
       (lambda (rule)
         (for-each (lambda (literal)
                     (let* ((head (relation-of (car rule)))
                            (least (+ (stratum (relation-of (atom-of literal)))
                                      (if (negated? literal) 1 0))))
                       (when (< (stratum head) least)
                         (set-stratum! head least)
                         (set! highest (max highest least))
                         (set! moved? #t))))
                   (cdr rule)))
       rules)
      (cond ((> highest (length rules)) (error "negation in a cycle"))
            (moved? (again highest))
            (else highest)))))

(define (saturate! rules)
  (for-each (lambda (rule) (fire! rule #f)) rules)
  (do ((rounds 1 (+ rounds 1)))
      ((not (commit!)) rounds)
    (for-each (lambda (rule)
                (for-each (lambda (literal) (unless (negated? literal) (fire! rule literal)))
                          (cdr rule)))
              rules)))

(define (run! rules)
  (let ((highest (stratify! rules)))
    (do ((level 0 (+ level 1)))
        ((> level highest))
      (let ((rounds (saturate! (keep (lambda (rule) (= (stratum (relation-of (car rule))) level))
                                     rules))))
        (for-each display (list "stratum " level ": " rounds " rounds\n"))))))

(define (tuple<? a b)
  (and (pair? a)
       (if (eq? (car a) (car b))
           (tuple<? (cdr a) (cdr b))
           (string<? (symbol->string (car a)) (symbol->string (car b))))))

(define (sorted items)
  (if (null? items)
      '()
      (let ((pivot (car items)))
        (append (sorted (keep (lambda (x) (tuple<? x pivot)) items))
                (list pivot)
                (sorted (keep (lambda (x) (tuple<? pivot x)) items))))))

(define (contents name) (sorted (tuples (relation-of (list name)))))

(run!
 '(((new p h1)) ((new q h2)) ((new t h3)) ((new u h4))
   ((copy r p)) ((copy t s))
   ((store r next q)) ((load s p next))
   ((root p)) ((root t))
   ((points-to ?v ?h) (new ?v ?h))
   ((points-to ?v ?h) (copy ?v ?w) (points-to ?w ?h))
   ((field ?h ?f ?g) (store ?v ?f ?w) (points-to ?v ?h) (points-to ?w ?g))
   ((points-to ?v ?g) (load ?v ?w ?f) (points-to ?w ?h) (field ?h ?f ?g))
   ((live ?h) (root ?v) (points-to ?v ?h))
   ((live ?g) (live ?h) (field ?h ?f ?g))
   ((garbage ?h) (new ?v ?h) (not (live ?h)))))

(list (contents 'points-to) (contents 'garbage))
