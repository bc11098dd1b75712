(export @?)

(begin
  (define (@? x) (with-layout @ (element? x))))
