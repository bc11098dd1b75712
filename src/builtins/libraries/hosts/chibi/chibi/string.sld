;;; Strings, by cursors. A criterion is a character, a set or a predicate, as in SRFI 13.

(define-library (chibi string)
  (export string-cursor? string-cursor-start string-cursor-end string-cursor-ref string-cursor-next
          string-cursor-prev string-cursor-forward string-cursor-back substring-cursor
          string-cursor=? string-cursor<? string-cursor<=? string-cursor>? string-cursor>=?
          string-cursor->index string-index->cursor
          (rename empty? string-null?) string-every string-any string-count
          (rename string-concatenate string-join) string-split
          string-trim string-trim-left string-trim-right
          string-mismatch string-mismatch-right string-prefix? string-suffix?
          string-find string-find-right string-find? string-skip string-skip-right
          string-contains make-string-searcher string-fold string-fold-right string-map
          string-for-each string-downcase-ascii string-upcase-ascii
          call-with-input-string call-with-output-string)
  (import (except (sscfa internals) substring) (chibi private core-cursors) (chibi private optional)
          (only (chibi ast shared) string-contains) (prefix (srfi private string-searches) in-))
  (begin
    (define (string-cursor-forward s cursor count)
      (%cursor (+ (string-cursor-offset cursor) (max count 0))))

    (define (string-cursor-back s cursor count)
      (%cursor (- (string-cursor-offset cursor) (max count 0))))

    (define (index-of place)
      (if (string-cursor? place) (string-cursor-offset place) place))

    ;; The bounds are optional, and each is a cursor or an index.
    (define-syntax define-search
      (syntax-rules ()
        ((_ (name first second) (s start end) body)
         (define-lenient (name first second) ((from 0) (to (string-length s)))
           (let* ((end (index-of to)) (start (min (index-of from) end)))
             body)))))

    (define-search (string-any criterion s) (s start end) (in-string-any criterion s start end))

    (define-search (string-every criterion s) (s start end)
      (not (in-string-skip s criterion start end)))

    (define-search (string-find? s criterion) (s start end)
      (number? (in-string-index s criterion start end)))

    (define-search (string-find s criterion) (s start end)
      (%cursor (or (in-string-index s criterion start end) end)))

    (define-search (string-skip s criterion) (s start end)
      (%cursor (or (in-string-skip s criterion start end) end)))

    (define-search (string-find-right s criterion) (s start end)
      (after (in-string-index-right s criterion start end) start))

    (define-search (string-skip-right s criterion) (s start end)
      (after (in-string-skip-right s criterion start end) start))

    (define (after index start) (%cursor (if index (+ index 1) start)))

    (define (empty? s) (equal? s ""))
    (define (string-count s criterion) (in-string-count s criterion))
    (define (make-string-searcher pattern) (lambda (s) (string-contains s pattern)))

    (define-lenient (string-trim s) ((criterion #\space)) (in-string-trim-both s criterion))
    (define-lenient (string-trim-left s) ((criterion #\space)) (in-string-trim s criterion))
    (define-lenient (string-trim-right s) ((criterion #\space)) (in-string-trim-right s criterion))

    (define-lenient (string-split s) ((criterion #\space) (limit +inf.0))
      (if (= (string-length s) 0)
          '()
          (let next ((start 0) (room limit))
            (let ((end (and (> room 1) (in-string-index s criterion start))))
              (if end
                  (cons (string-copy s start end) (next (+ end 1) (- room 1)))
                  (list (string-copy s start)))))))

    (define (string-prefix? prefix s) (%string-prefix? prefix s))
    (define (string-suffix? suffix s) (%string-suffix? suffix s))

    (define (string-mismatch a b)
      (let ((cursor (%cursor (%string-prefix-length a b))))
        (values cursor cursor)))

    (define (string-mismatch-right a b)
      (let ((shared (%string-suffix-length a b)))
        (values (%cursor (- (string-length a) shared 1)) (%cursor (- (string-length b) shared 1)))))

    (define string-fold
      (case-lambda
        ((f seed s) (fold f seed (string->list s)))
        ((f seed s . others) (apply fold f seed (string->list s) (map string->list others)))))

    (define (string-fold-right f seed s) (fold-right f seed (string->list s)))
    (define (string-downcase-ascii s) (string-map char-downcase s))
    (define (string-upcase-ascii s) (string-map char-upcase s))))
