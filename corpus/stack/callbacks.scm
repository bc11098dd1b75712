;; Who waits for a callback? `parse` waits only for `read-token`, and `render` only for `draw-line`.
;; With one shared store, `checked` returns both callbacks to both, and the stacks merge.
;; value: ((parsed token) (rendered line))

(define (checked callback) callback)
(define (read-token) 'token)
(define (draw-line) 'line)

(define (parse) (list 'parsed ((checked read-token))))
(define (render) (list 'rendered ((checked draw-line))))

(let* ((tree (parse))
       (page (render)))
  (list tree page))
