;;; Gensyms and property lists. A gensym is a symbol of two names with a mark between them, as the
;;; reader makes of #{pretty unique}.

(define-library (chezscheme private symbols)
  (export (rename make-gensym gensym) gensym? gensym->unique-string gensym-prefix gensym-count
          print-gensym getprop putprop remprop property-list)
  (import (sscfa internals) (srfi private table) (only (rnrs base) assertion-violation)
          (only (rnrs hashtables) make-eq-hashtable))
  (begin
    (define mark #\x1f)
    (define gensym-prefix (make-parameter "g"))
    (define gensym-count (make-parameter 0))
    (define print-gensym (make-parameter #t))

    (define make-gensym
      (case-lambda
        (()
         (let ((count (gensym-count)))
           (gensym-count (+ count 1))
           (make-gensym (string-append (gensym-prefix) (number->string count)))))
        ((pretty)
         (make-gensym pretty (symbol->string (gensym (cond-expand (%expanding "m") (else "r"))))))
        ((pretty unique) (string->symbol (string-append pretty (string mark) unique)))))

    (define (mark-index text)
      (let next ((index (- (string-length text) 1)))
        (and (>= index 0) (if (char=? (string-ref text index) mark) index (next (- index 1))))))

    (define (gensym? x)
      (and (symbol? x) (mark-index (%whole-name x)) #t))

    (define (gensym->unique-string symbol)
      (let* ((text (%whole-name symbol)) (index (mark-index text)))
        (if index
            (string-copy text (+ index 1))
            (assertion-violation 'gensym->unique-string "not a gensym" symbol))))

    ;; For each symbol, its keys and their values, newest first.
    (define properties (make-eq-hashtable))

    (define (entries symbol)
      (table-ref properties (string->symbol (symbol->string symbol)) '()))

    (define getprop
      (case-lambda
        ((symbol key) (getprop symbol key #f))
        ((symbol key default)
         (let ((entry (assq key (entries symbol)))) (if entry (%cdr entry) default)))))

    (define (putprop symbol key value)
      (let* ((all (entries symbol)) (entry (assq key all)))
        (if entry
            (set-cdr! entry value)
            (table-set! properties symbol (cons (cons key value) all)))))

    (define (remprop symbol key)
      (table-set! properties symbol
                  (filter (lambda (entry) (not (eq? (%car entry) key))) (entries symbol))))

    (define (property-list symbol)
      (fold-right (lambda (entry rest) (cons (%car entry) (cons (%cdr entry) rest)))
                  '()
                  (entries symbol)))))
