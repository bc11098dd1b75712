;;; Apart from the type, since a project's own SRFI 4 need not take a range.

(export @vector->list)

(begin
  (define-optional (@vector->list v) ((start 0) (end (@vector-length v)))
    (if (= start end) '() (cons (@vector-ref v start) (@vector->list v (+ start 1) end)))))
