;; A spreadsheet in message-passing style. Cells cache their values, learn what they depend on as
;; they compute, invalidate their readers on a change, and detect cycles.
;; value: (60 20 big 42 14 small (cycle a1) division-by-zero 12)

(import (scheme base) (scheme write))

(define (send object message . operands)
  (apply (object message) operands))

;; (object parent ((message parameter ...) body ...) ...) passes other messages to its parent.
(define-syntax object
  (syntax-rules ()
    ((_ parent ((name parameter ...) body ...) ...)
     (let ((inherited parent))
       (lambda (message)
         (case message
           ((name) (lambda (parameter ...) body ...))
           ...
           (else (inherited message))))))))

(define (root-object message)
  (error "message not understood" message))

;;; Cells

;; The cell whose formula is being computed.
(define reader (make-parameter #f))

(define (make-observable)
  (let ((observers '()))
    (object root-object
      ((watch! observer)
       (unless (memq observer observers)
         (set! observers (cons observer observers))))
      ((notify!)
       (let ((waiting observers))
         (set! observers '())
         (for-each (lambda (observer) (send observer 'invalidate!)) waiting))))))

(define (make-cell name on-compute)
  (define formula (lambda () 0))
  (define state 'stale)
  (define cached 0)
  (define (compute!)
    (on-compute name)
    (dynamic-wind
     (lambda () (set! state 'busy))
     (lambda ()
       (set! cached (parameterize ((reader self)) (formula)))
       (set! state 'fresh))
     (lambda () (when (eq? state 'busy) (set! state 'stale)))))
  (define self
    (object (make-observable)
      ((define! thunk)
       (set! formula thunk)
       (send self 'invalidate!))
      ((invalidate!)
       (set! state 'stale)
       (send self 'notify!))
      ((value)
       (when (reader) (send self 'watch! (reader)))
       (case state
         ((busy) (raise (list 'cycle name)))
         ((stale) (compute!)))
       cached)))
  self)

;;; Formulas

(define (divide a b)
  (if (zero? b) (raise 'division-by-zero) (/ a b)))

(define (average . numbers)
  (divide (apply + numbers) (length numbers)))

(define functions
  `((sum . ,+) (minus . ,-) (product . ,*) (divide . ,divide) (average . ,average) (above . ,>)))

(define (compile formula cell-named)
  (cond ((number? formula) (lambda () formula))
        ((string? formula) (lambda () (string->symbol formula)))
        ((symbol? formula)
         (let ((cell (cell-named formula)))
           (lambda () (send cell 'value))))
        (else
         (let ((parts (map (lambda (part) (compile part cell-named)) (cdr formula))))
           (if (eq? (car formula) 'if)
               (lambda () ((list-ref parts (if ((car parts)) 1 2))))
               (let ((function (cdr (assq (car formula) functions))))
                 (lambda () (apply function (force-each parts)))))))))

(define (force-each thunks)
  (if (null? thunks)
      '()
      (let ((first ((car thunks))))
        (cons first (force-each (cdr thunks))))))

;;; Sheets

(define (make-sheet)
  (define cells '())
  (define (trace name)
    (display " ")
    (display name))
  (define (cell-named name)
    (unless (assq name cells)
      (set! cells (cons (cons name (make-cell name trace)) cells)))
    (cdr (assq name cells)))
  (object root-object
    ((enter! name formula) (send (cell-named name) 'define! (compile formula cell-named)))
    ((show name)
     (display name)
     (display " computes:")
     (let ((value (guard (problem ((or (pair? problem) (symbol? problem)) problem))
                    (send (cell-named name) 'value))))
       (newline)
       value))))

(define (run sheet script)
  (cond ((null? script) '())
        ((symbol? (car script))
         (let ((value (send sheet 'show (car script))))
           (cons value (run sheet (cdr script)))))
        (else (apply send sheet 'enter! (car script))
              (run sheet (cdr script)))))

(run (make-sheet)
     '((a1 10) (a2 20) (a3 (sum a1 a2))
       (b1 (sum a1 a2 a3)) (b2 (average a1 a2 a3)) (b3 (if (above b1 50) "big" "small"))
       b1 b2 b3
       (a1 1) b1 b2 b3
       (a1 (minus b1 1)) a1
       (a1 (divide a2 c1)) b1
       (c1 (product 2 5)) (a2 5) (c1 5) b1))
