;; What the collector must keep. While `descend` runs, only a frame deep in the stack refers to
;; `kept`. The stack summary is how a pushdown analysis knows that it is a root.
;; value: treasure

(define (descend n)
  (if (zero? n) 0 (+ 1 (descend (- n 1)))))

(define (hold kept)
  (descend 5)
  (kept))

(hold (lambda () 'treasure))
