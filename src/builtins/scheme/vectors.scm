;;; Converting, copying and traversing vectors.
;;;
;;; A new vector starts blank, so that its cell holds its elements and nothing else. A loop over a
;;; range stops on `=`: a start beyond the end runs into an index error.

(define (list->vector items)
  (%fill-from-list! (%make-vector (length items)) 0 items))

(define (%fill-from-list! v index items)
  (cond ((null? items) v)
        (else (vector-set! v index (car items))
              (%fill-from-list! v (+ index 1) (cdr items)))))

(define vector->list
  (case-lambda
    ((v) (vector->list v 0 (vector-length v)))
    ((v start) (vector->list v start (vector-length v)))
    ((v start end)
     (if (= start end)
         '()
         (cons (vector-ref v start) (vector->list v (+ start 1) end))))))

(define vector-fill!
  (case-lambda
    ((v fill) (vector-fill! v fill 0 (vector-length v)))
    ((v fill start) (vector-fill! v fill start (vector-length v)))
    ((v fill start end)
     (unless (= start end)
       (vector-set! v start fill)
       (vector-fill! v fill (+ start 1) end)))))

(define vector-copy
  (case-lambda
    ((v) (vector-copy v 0 (vector-length v)))
    ((v start) (vector-copy v start (vector-length v)))
    ((v start end)
     (let ((copy (%make-vector (- end start))))
       (%copy-upward! copy 0 v start end)
       copy))))

;; The direction is such that, where the ranges overlap, each element is read before it is replaced.
(define vector-copy!
  (case-lambda
    ((to at from) (vector-copy! to at from 0 (vector-length from)))
    ((to at from start) (vector-copy! to at from start (vector-length from)))
    ((to at from start end)
     (if (<= at start)
         (%copy-upward! to at from start end)
         (%copy-downward! to (+ at (- end start)) from start end)))))

(define (%copy-upward! to at from start end)
  (unless (= start end)
    (vector-set! to at (vector-ref from start))
    (%copy-upward! to (+ at 1) from (+ start 1) end)))

(define (%copy-downward! to limit from start end)
  (unless (= start end)
    (let ((limit (- limit 1)) (end (- end 1)))
      (vector-set! to limit (vector-ref from end))
      (%copy-downward! to limit from start end))))

(define (vector-append . vectors)
  (%append-vectors vectors 0))

;; The size is known when the operands run out. They are copied in on the way back.
(define (%append-vectors vectors at)
  (if (null? vectors)
      (%make-vector at)
      (let* ((size (vector-length (car vectors)))
             (whole (%append-vectors (cdr vectors) (+ at size))))
        (%copy-upward! whole at (car vectors) 0 size)
        whole)))

;; The result is allocated after the last call of `f`, so re-entering one of those calls leaves an
;; earlier result as it was.
(define-syntax %tabulate
  (syntax-rules ()
    ((_ (index count) element)
     (let ((size count))
       (let next ((index 0))
         (if (= index size)
             (%make-vector size)
             (let* ((x element) (result (next (+ index 1))))
               (vector-set! result index x)
               result)))))))

(define-syntax %for-indices
  (syntax-rules ()
    ((_ (index count) action)
     (let ((size count))
       (let next ((index 0))
         (unless (= index size)
           action
           (next (+ index 1))))))))

(define vector-map
  (case-lambda
    ((f v) (%tabulate (i (vector-length v)) (f (vector-ref v i))))
    ((f v w)
     (%tabulate (i (min (vector-length v) (vector-length w)))
       (f (vector-ref v i) (vector-ref w i))))
    ((f v . others) (list->vector (%map-rows f (%vectors->lists (cons v others)))))))

(define vector-for-each
  (case-lambda
    ((f v) (%for-indices (i (vector-length v)) (f (vector-ref v i))))
    ((f v w)
     (%for-indices (i (min (vector-length v) (vector-length w)))
       (f (vector-ref v i) (vector-ref w i))))
    ((f v . others) (%for-each-row f (%vectors->lists (cons v others))))))

(define (%vectors->lists vectors)
  (if (null? vectors) '() (cons (vector->list (car vectors)) (%vectors->lists (cdr vectors)))))
