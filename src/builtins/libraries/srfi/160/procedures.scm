;;; SRFI 160: the library of one type, beside `shared.scm`. `@` stands for its tag. It uses only
;;; what (srfi 160 base) exports, so that can be a project's own.

(export make-@vector @vector @vector-unfold @vector-unfold-right @vector-copy @vector-reverse-copy
        @vector-append @vector-concatenate @vector-append-subvectors
        @? @vector? @vector-empty? @vector= @vector-ref @vector-length
        @vector-take @vector-take-right @vector-drop @vector-drop-right @vector-segment
        @vector-fold @vector-fold-right @vector-map @vector-map! @vector-for-each @vector-count
        @vector-cumulate @vector-take-while @vector-take-while-right @vector-drop-while
        @vector-drop-while-right @vector-index @vector-index-right @vector-skip @vector-skip-right
        @vector-any @vector-every @vector-partition @vector-filter @vector-remove
        @vector-set! @vector-swap! @vector-fill! @vector-reverse! @vector-copy!
        @vector-reverse-copy! @vector-unfold! @vector-unfold-right!
        @vector->list reverse-@vector->list list->@vector reverse-list->@vector
        @vector->vector vector->@vector make-@vector-generator @vector-comparator write-@vector)

(import (sscfa internals) (srfi private loops) (srfi private optional))

(cond-expand
  ((%own (srfi 160 base)) (import (%own (srfi 160 base))))
  (else (import (srfi 160 base))))

(cond-expand
  ((%own (srfi 128))
   (import (only (%own (srfi 128)) make-comparator))
   (begin
     ;; The project's procedures cannot be called until its own code runs.
     (define comparator (delay (make-comparator @vector? @vector= precedes? hash)))
     (define-syntax @vector-comparator (identifier-syntax (force comparator)))))
  (else
   (import (only (srfi private comparator) assemble-comparator))
   (begin
     (define @vector-comparator (assemble-comparator @vector? @vector= precedes? hash #t #t)))))

(begin
  (define-syntax blank (syntax-rules () ((_ size) (make-@vector size))))

  (define-optional (@vector-copy v) ((start 0) (end (@vector-length v)))
    (let ((copy (blank (- end start))))
      (@vector-copy! copy 0 v start end)
      copy))

  ;; Where the ranges overlap, each element is read before it is replaced.
  (define-optional (@vector-copy! to at from) ((start 0) (end (@vector-length from)))
    (for-range (count 0 (- end start))
      (let ((i (if (<= at start) count (- end start count 1))))
        (@vector-set! to (+ at i) (@vector-ref from (+ start i))))))

  (define-optional (@vector-fill! v fill) ((start 0) (end (@vector-length v)))
    (for-range (i start end) (@vector-set! v i fill)))

  (define (@vector-append . vectors)
    (@vector-concatenate vectors))

  ;; The size is known when the vectors run out. They are copied in on the way back.
  (define (@vector-concatenate vectors)
    (let next ((rest vectors) (at 0))
      (if (null? rest)
          (blank at)
          (let ((whole (next (cdr rest) (+ at (@vector-length (car rest))))))
            (@vector-copy! whole at (car rest))
            whole))))

  (define (@vector-append-subvectors . operands)
    (@vector-concatenate
     (let next ((rest operands))
       (if (null? rest)
           '()
           (cons (@vector-copy (car rest) (cadr rest) (caddr rest)) (next (cdddr rest)))))))

  (define @vector=
    (case-lambda
      (() #t)
      ((v w) (and (= (@vector-length v) (@vector-length w)) (@vector-every = v w)))
      ((v . others) (not (some (w others) (not (@vector= v w)))))))

  (define (@vector-take v count) (@vector-copy v 0 count))
  (define (@vector-drop v count) (@vector-copy v count))
  (define (@vector-take-right v count) (@vector-copy v (- (@vector-length v) count)))
  (define (@vector-drop-right v count) (@vector-copy v 0 (- (@vector-length v) count)))

  (define (@vector-segment v size)
    (unless (positive? size)
      (error "expected a positive size of segment, but got" size))
    (let next ((start 0))
      (let ((end (min (+ start size) (@vector-length v))))
        (if (= start end) '() (cons (@vector-copy v start end) (next end))))))

  (define @vector-map
    (elementwise (f) (v size call)
      (let ((image (blank size)))
        (for-range (i 0 size) (@vector-set! image i (call i f)))
        image)))

  (define @vector-for-each
    (elementwise (f) (v size call)
      (for-range (i 0 size) (call i f))))

  (define (end-of-prefix in? v) (or (@vector-skip in? v) (@vector-length v)))
  (define (start-of-suffix in? v) (+ (or (@vector-skip-right in? v) -1) 1))
  (define (@vector-take-while in? v) (@vector-take v (end-of-prefix in? v)))
  (define (@vector-drop-while in? v) (@vector-drop v (end-of-prefix in? v)))
  (define (@vector-take-while-right in? v) (@vector-drop v (start-of-suffix in? v)))
  (define (@vector-drop-while-right in? v) (@vector-take v (start-of-suffix in? v)))

  (define (@vector-filter keep? v) (list->@vector (select (x (@vector->list v)) (keep? x))))
  (define (@vector-remove drop? v) (list->@vector (select (x (@vector->list v)) (not (drop? x)))))

  (define-optional (@vector->vector v) ((start 0) (end (@vector-length v)))
    (list->vector (@vector->list v start end)))

  (define-optional (vector->@vector v) ((start 0) (end (vector-length v)))
    (list->@vector (vector->list v start end)))

  (define (make-@vector-generator v)
    (let ((size (@vector-length v)) (next 0))
      (lambda ()
        (cond ((= next size) (eof-object))
              (else (set! next (+ next 1)) (@vector-ref v (- next 1)))))))

  ;; By length, and then by the first elements that differ, as the default comparator does.
  (define (precedes? v w)
    (if (= (@vector-length v) (@vector-length w))
        (let ((i (@vector-skip = v w)))
          (and i (let ((gap (- (@vector-ref v i) (@vector-ref w i))))
                   (negative? (if (zero? (real-part gap)) (imag-part gap) (real-part gap))))))
        (< (@vector-length v) (@vector-length w))))

  (define (hash v)
    (%equal-hash (@vector->list v)))

  (define-optional (write-@vector v) ((port (current-output-port)))
    (write-char #\# port)
    (write '@ port)
    (write (@vector->list v) port)))
