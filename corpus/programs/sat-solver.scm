;; A DPLL satisfiability solver with unit propagation, applied to pigeonholes and graph colouring.
;; A variable is a positive integer, a literal is one or its negation, and a clause is a list.
;; value: (#t #f #t #f)

(import (scheme base) (scheme write))

(define (range n)
  (do ((i (- n 1) (- i 1)) (items '() (cons i items)))
      ((< i 0) items)))

(define (append-map f items) (apply append (map f items)))

(define (every ok? items)
  (or (null? items) (and (ok? (car items)) (every ok? (cdr items)))))

(define (any ok? items)
  (and (pair? items) (or (ok? (car items)) (any ok? (cdr items)))))

(define (without x items)
  (cond ((null? items) '())
        ((= x (car items)) (cdr items))
        (else (cons (car items) (without x (cdr items))))))

;;; The solver

(define decisions 0)
(define propagations 0)

;; The clauses that remain once `literal` is true, or #f if one of them has become empty.
(define (assume literal clauses)
  (call/cc
   (lambda (conflict)
     (let next ((clauses clauses))
       (cond ((null? clauses) '())
             ((memv literal (car clauses)) (next (cdr clauses)))
             (else (let ((clause (without (- literal) (car clauses))))
                     (if (null? clause)
                         (conflict #f)
                         (cons clause (next (cdr clauses)))))))))))

(define (shortest clauses)
  (let next ((best (car clauses)) (clauses (cdr clauses)))
    (cond ((or (null? clauses) (null? (cdr best))) best)
          ((< (length (car clauses)) (length best)) (next (car clauses) (cdr clauses)))
          (else (next best (cdr clauses))))))

;; A list of true literals that satisfies the clauses, or #f.
(define (solve clauses model)
  (define (try literal)
    (let ((remaining (assume literal clauses)))
      (and remaining (solve remaining (cons literal model)))))
  (if (null? clauses)
      model
      (let ((clause (shortest clauses)))
        (cond ((null? (cdr clause))
               (set! propagations (+ propagations 1))
               (try (car clause)))
              (else
               (set! decisions (+ decisions 1))
               (or (try (car clause)) (try (- (car clause)))))))))

(define (satisfies? model clauses)
  (every (lambda (clause) (any (lambda (literal) (memv literal model)) clause)) clauses))

;;; Encodings

(define (pairs-of items)
  (if (null? items)
      '()
      (append (map (lambda (other) (cons (car items) other)) (cdr items))
              (pairs-of (cdr items)))))

;; Each vertex has a colour, and the ends of an edge share none.
(define (colouring vertices edges colours)
  (define (has vertex colour) (+ 1 colour (* vertex colours)))
  (append (map (lambda (vertex) (map (lambda (colour) (has vertex colour)) (range colours)))
               (range vertices))
          (append-map (lambda (edge)
                        (map (lambda (colour)
                               (list (- (has (car edge) colour)) (- (has (cdr edge) colour))))
                             (range colours)))
                      edges)))

(define (pigeonholes pigeons holes)
  (colouring pigeons (pairs-of (range pigeons)) holes))

(define petersen-graph
  (append-map (lambda (i)
                (list (cons i (modulo (+ i 1) 5))
                      (cons i (+ i 5))
                      (cons (+ i 5) (+ 5 (modulo (+ i 2) 5)))))
              (range 5)))

(define (report name clauses)
  (set! decisions 0)
  (set! propagations 0)
  (let ((model (solve clauses '())))
    (for-each display
              (list name ": " (if model "satisfiable" "unsatisfiable") " after "
                    decisions " decisions and " propagations " propagations\n"))
    (and model (satisfies? model clauses))))

(let* ((a (report "4 pigeons, 4 holes" (pigeonholes 4 4)))
       (b (report "5 pigeons, 4 holes" (pigeonholes 5 4)))
       (c (report "Petersen graph, 3 colours" (colouring 10 petersen-graph 3)))
       (d (report "Petersen graph, 2 colours" (colouring 10 petersen-graph 2))))
  (list a b c d))
