;; An assignment adds to a variable and never replaces what it held. An analysis with a store for
;; each state still knows that `before` is read ahead of it; one with a shared heap does not.
;; value: old

(define state 'old)
(define (peek) state)

(let ((before (peek)))
  (set! state 'new)
  (peek)
  before)
