;;; SRFI 13: the procedures that take a criterion, which is a character, a set or a predicate.

(define-library (srfi private string-searches)
  (export string-every string-any string-index string-index-right string-skip string-skip-right
          string-count string-trim string-trim-right string-trim-both string-tokenize
          string-filter string-delete)
  (import (scheme base) (scheme char) (sscfa internals) (srfi private optional))
  (cond-expand
    ((%own (srfi 14))
     (import (only (%own (srfi 14)) char-set? char-set-contains?))
     (begin
       ;; The project's sets could be procedures.
       (define-syntax predicate?
         (syntax-rules () ((_ x) (and (procedure? x) (not (char-set? x))))))))
    (else
     (import (srfi private char-set)
             (rename (only (scheme base) procedure?) (procedure? predicate?)))
     (begin
       (define-syntax char-set-contains?
         (syntax-rules () ((_ set c) (%ranges-contain? (ranges set) c)))))))
  (begin
    (define-syntax meets
      (syntax-rules ()
        ((_ criterion s index)
         (let ((c (string-ref s index)))
           (cond ((predicate? criterion) (criterion c))
                 ((char? criterion) (char=? criterion c))
                 (else (char-set-contains? criterion c)))))))

    (define-optional (string-every criterion s) ((start 0) (end (string-length s)))
      (cond ((= start end) #t)
            ((= (+ start 1) end) (meets criterion s start))
            (else (and (meets criterion s start) (string-every criterion s (+ start 1) end)))))

    (define-optional (string-any criterion s) ((start 0) (end (string-length s)))
      (cond ((= start end) #f)
            ((= (+ start 1) end) (meets criterion s start))
            (else (or (meets criterion s start) (string-any criterion s (+ start 1) end)))))

    ;; The first index in the range where the test holds, or else `none`.
    (define-syntax forward
      (syntax-rules ()
        ((_ (i start end) test none)
         (let next ((i start))
           (cond ((= i end) none)
                 (test i)
                 (else (next (+ i 1))))))))

    (define-syntax backward
      (syntax-rules ()
        ((_ (i start end) test none)
         (let next ((after end))
           (if (= after start)
               none
               (let ((i (- after 1)))
                 (if test i (next i))))))))

    (define-optional (string-index s criterion) ((start 0) (end (string-length s)))
      (forward (i start end) (meets criterion s i) #f))

    (define-optional (string-index-right s criterion) ((start 0) (end (string-length s)))
      (backward (i start end) (meets criterion s i) #f))

    (define-optional (string-skip s criterion) ((start 0) (end (string-length s)))
      (forward (i start end) (not (meets criterion s i)) #f))

    (define-optional (string-skip-right s criterion) ((start 0) (end (string-length s)))
      (backward (i start end) (not (meets criterion s i)) #f))

    (define-optional (string-count s criterion) ((start 0) (end (string-length s)))
      (let next ((i start) (count 0))
        (if (= i end) count (next (+ i 1) (if (meets criterion s i) (+ count 1) count)))))

    (define (end-of-run s criterion start end)
      (forward (i start end) (not (meets criterion s i)) end))

    (define-optional (string-trim s)
        ((criterion char-whitespace?) (start 0) (end (string-length s)))
      (string-copy s (end-of-run s criterion start end) end))

    (define-optional (string-trim-right s)
        ((criterion char-whitespace?) (start 0) (end (string-length s)))
      (string-copy s start (+ (backward (i start end) (not (meets criterion s i)) (- start 1)) 1)))

    (define-optional (string-trim-both s)
        ((criterion char-whitespace?) (start 0) (end (string-length s)))
      (string-trim-right s criterion (end-of-run s criterion start end) end))

    (define graphic (%ranges-of-class 'graphic))
    (define (graphic? c) (%ranges-contain? graphic c))

    (define-optional (string-tokenize s) ((criterion graphic?) (start 0) (end (string-length s)))
      (let ((from (forward (i start end) (meets criterion s i) end)))
        (if (= from end)
            '()
            (let ((to (end-of-run s criterion from end)))
              (cons (string-copy s from to) (string-tokenize s criterion to end))))))

    ;; Drafts of the SRFI had the string first, and so do some programs.
    (define-optional (string-filter one other) ((start 0) (end (length-of one other)))
      (if (string? one) (sift other one start end #t) (sift one other start end #t)))

    (define-optional (string-delete one other) ((start 0) (end (length-of one other)))
      (if (string? one) (sift other one start end #f) (sift one other start end #f)))

    (define (length-of one other)
      (if (string? one) (string-length one) (string-length other)))

    (define (sift criterion s start end keep?)
      (list->string
       (let next ((i start))
         (cond ((= i end) '())
               ((eq? (not (meets criterion s i)) keep?) (next (+ i 1)))
               (else (cons (string-ref s i) (next (+ i 1))))))))))
