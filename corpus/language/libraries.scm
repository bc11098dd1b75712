;; Libraries with private state, an exported macro, and each kind of import set.
;; value: (b (1 2 3) 3)

(define-library (corpus stack)
  (export empty push top)
  (import (scheme base))
  (begin
    (define empty '())
    (define (push stack x) (cons x stack))
    (define (top stack) (car stack))))

(define-library (corpus tickets)
  (export take-ticket! issued with-ticket)
  (import (scheme base))
  (begin
    (define count 0)
    (define (issued) count)
    (define (take-ticket!)
      (set! count (+ count 1))
      count)
    (define-syntax with-ticket
      (syntax-rules ()
        ((_ name body) (let ((name (take-ticket!))) body))))))

(import (scheme base)
        (prefix (corpus stack) stack:)
        (rename (only (corpus tickets) issued) (issued tickets-issued))
        (except (corpus tickets) issued take-ticket!))

(define count 'unrelated)
(define tickets (with-ticket a (with-ticket b (with-ticket c (list a b c)))))

(list (stack:top (stack:push (stack:push stack:empty 'a) 'b))
      tickets
      (tickets-issued))
