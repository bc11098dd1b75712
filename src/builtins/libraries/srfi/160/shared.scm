;;; What SRFI 133 has in common with SRFI 160. `@` stands for the tag of a type, which is empty for
;;; plain vectors. `(blank size)` makes a vector that is yet to be filled.

(begin
  (define-syntax elementwise
    (syntax-rules ()
      ((_ . parts) (elementwise-by @vector-length @vector-ref . parts))))

  ;; Stores `(f index seed ...)` at each index from `from` up or down to, but not at, `to`.
  (define unfold-into!
    (case-lambda
      ((f v from to step)
       (unless (= from to)
         (@vector-set! v from (f from))
         (unfold-into! f v (+ from step) to step)))
      ((f v from to step seed)
       (unless (= from to)
         (let-values (((x seed) (f from seed)))
           (@vector-set! v from x)
           (unfold-into! f v (+ from step) to step seed))))
      ((f v from to step seeds several)
       (unless (= from to)
         (let-values (((x . seeds) (apply f from seeds)))
           (@vector-set! v from x)
           (unfold-into! f v (+ from step) to step seeds several))))))

  (define-syntax unfolding
    (syntax-rules ()
      ((_ (operand ...) bindings (f v argument ...))
       (case-lambda
         ((operand ...) (let bindings (unfold-into! f v argument ...) v))
         ((operand ... seed) (let bindings (unfold-into! f v argument ... seed) v))
         ((operand ... . seeds) (let bindings (unfold-into! f v argument ... seeds #t) v))))))

  (define @vector-unfold (unfolding (f size) ((v (blank size))) (f v 0 size 1)))
  (define @vector-unfold-right
    (unfolding (f size) ((v (blank size))) (f v (- size 1) -1 -1)))
  (define @vector-unfold! (unfolding (f v start end) () (f v start end 1)))
  (define @vector-unfold-right! (unfolding (f v start end) () (f v (- end 1) (- start 1) -1)))

  (define-optional (@vector-reverse-copy v) ((start 0) (end (@vector-length v)))
    (let ((copy (blank (- end start))))
      (for-range (i start end) (@vector-set! copy (- end i 1) (@vector-ref v i)))
      copy))

  (define (@vector-empty? v)
    (= (@vector-length v) 0))

  (define @vector-fold
    (elementwise (f sum) (v size call)
      (let next ((i 0) (sum sum))
        (if (= i size) sum (next (+ i 1) (call i f sum))))))

  (define @vector-fold-right
    (elementwise (f sum) (v size call)
      (let next ((i (- size 1)) (sum sum))
        (if (= i -1) sum (next (- i 1) (call i f sum))))))

  (define @vector-map!
    (elementwise (f) (v size call)
      (for-range (i 0 size) (@vector-set! v i (call i f)))))

  (define @vector-count
    (elementwise (counts?) (v size call)
      (let next ((i 0) (count 0))
        (if (= i size) count (next (+ i 1) (if (call i counts?) (+ count 1) count))))))

  (define (@vector-cumulate f sum v)
    (let ((sums (blank (@vector-length v))))
      (let next ((i 0) (sum sum))
        (if (= i (@vector-length v))
            sums
            (let ((sum (f sum (@vector-ref v i))))
              (@vector-set! sums i sum)
              (next (+ i 1) sum))))))

  (define-syntax first-index
    (syntax-rules ()
      ((_ (i from to step) test)
       (let next ((i from))
         (cond ((= i to) #f)
               (test i)
               (else (next (+ i step))))))))

  (define @vector-index
    (elementwise (found?) (v size call)
      (first-index (i 0 size 1) (call i found?))))

  (define @vector-index-right
    (elementwise (found?) (v size call)
      (first-index (i (- size 1) -1 -1) (call i found?))))

  (define @vector-skip
    (elementwise (skip?) (v size call)
      (first-index (i 0 size 1) (not (call i skip?)))))

  (define @vector-skip-right
    (elementwise (skip?) (v size call)
      (first-index (i (- size 1) -1 -1) (not (call i skip?)))))

  (define @vector-any
    (elementwise (test) (v size call)
      (let next ((i 0))
        (cond ((= i size) #f)
              ((= (+ i 1) size) (call i test))
              (else (or (call i test) (next (+ i 1))))))))

  (define @vector-every
    (elementwise (test) (v size call)
      (let next ((i 0))
        (cond ((= i size) #t)
              ((= (+ i 1) size) (call i test))
              (else (and (call i test) (next (+ i 1))))))))

  ;; The others are stored from the end backwards, and then turned round.
  (define (@vector-partition in? v)
    (let* ((size (@vector-length v)) (parted (blank size)))
      (let next ((i 0) (count 0))
        (cond ((= i size)
               (@vector-reverse! parted count size)
               (values parted count))
              ((in? (@vector-ref v i))
               (@vector-set! parted count (@vector-ref v i))
               (next (+ i 1) (+ count 1)))
              (else (@vector-set! parted (- size (- i count) 1) (@vector-ref v i))
                    (next (+ i 1) count))))))

  (define (@vector-swap! v i j)
    (let ((x (@vector-ref v i)))
      (@vector-set! v i (@vector-ref v j))
      (@vector-set! v j x)))

  (define-optional (@vector-reverse! v) ((start 0) (end (@vector-length v)))
    (when (< (+ start 1) end)
      (@vector-swap! v start (- end 1))
      (@vector-reverse! v (+ start 1) (- end 1))))

  (define-optional (@vector-reverse-copy! to at from) ((start 0) (end (@vector-length from)))
    (@vector-copy! to at from start end)
    (@vector-reverse! to at (+ at (- end start))))

  (define-optional (reverse-@vector->list v) ((start 0) (end (@vector-length v)))
    (if (= start end)
        '()
        (cons (@vector-ref v (- end 1)) (reverse-@vector->list v start (- end 1)))))

  (define (reverse-list->@vector items)
    (list->@vector (reverse items))))
