;; A built-in procedure works on behalf of its caller. The two calls of `map` make distinct lists,
;; so under every analysis the result is a symbol and never a string.
;; value: tag

(define tags (map (lambda (n) 'tag) '(1 2 3)))
(define labels (map (lambda (n) "label") '(1 2 3)))

(car tags)
