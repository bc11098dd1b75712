;;; SRFI 158: generators made of others. None draws an item before it is itself called.

(define-library (srfi private generator-operations)
  (export gcons* gappend gflatten ggroup gmerge gmap gcombine gfilter gremove gstate-filter
          gtake gdrop gtake-while gdrop-while gdelete gdelete-neighbor-dups gindex gselect)
  (import (sscfa internals) (srfi private generators) (srfi private optional))
  (begin
    ;; Generates the items of `source` that pass the test.
    (define-syntax keeping
      (syntax-rules ()
        ((_ (x source) test)
         (lambda ()
           (let next ()
             (pull (x source) (if test x (next)) (eof-object)))))))

    ;; A clause for each common count keeps the items apart from the generator.
    (define gcons*
      (case-lambda
        ((source) source)
        ((x source) (after-items (list x) source))
        ((x y source) (after-items (list x y) source))
        ((x y z source) (after-items (list x y z) source))
        ((x y z . others)
         (let ((backwards (reverse others)))
           (after-items (cons* x y z (reverse (cdr backwards))) (car backwards))))))

    (define (after-items items source)
      (lambda ()
        (let ((rest items))
          (cond ((null? rest) (source))
                (else (set! items (cdr rest)) (car rest))))))

    (define (gappend . sources)
      (lambda ()
        (let next ((rest sources))
          (set! sources rest)
          (if (null? rest) (eof-object) (pull (x (car rest)) x (next (cdr rest)))))))

    (define (gflatten source)
      (let ((items '()))
        (lambda ()
          (let next ((rest items))
            (cond ((null? rest) (pull (more source) (next more) (eof-object)))
                  (else (set! items (cdr rest)) (car rest)))))))

    (define-syntax grouping
      (syntax-rules ()
        ((_ (group source size) result)
         (lambda ()
           (let ((group (take-from source size)))
             (if (null? group) (eof-object) result))))))

    (define ggroup
      (case-lambda
        ((source size) (grouping (group source size) group))
        ((source size padding)
         (grouping (group source size)
           (append group (make-list (- size (length group)) padding))))))

    (define (gmerge less? source . others)
      (if (null? others)
          source
          (apply gmerge less? (merge-two less? source (car others)) (cdr others))))

    ;; Each side holds back the item that it has drawn, in a list, until that is the lesser.
    (define (merge-two less? left right)
      (let ((lefts '()) (rights '()))
        (lambda ()
          (let* ((held lefts) (x (if (null? held) (left) (car held)))
                 (held rights) (y (if (null? held) (right) (car held))))
            (cond ((or (eof-object? y) (and (not (eof-object? x)) (not (less? y x))))
                   (set! lefts '())
                   (set! rights (list y))
                   x)
                  (else (set! lefts (list x))
                        (set! rights '())
                        y))))))

    (define gmap
      (in-step (f) pull-row
        (lambda () (pull-row call (call f) (eof-object)))))

    (define gcombine
      (in-step (f seed) pull-row
        (lambda ()
          (pull-row call (let-values (((x next) (call f seed))) (set! seed next) x)
                    (eof-object)))))

    (define (gfilter keep? source) (keeping (x source) (keep? x)))
    (define (gremove drop? source) (keeping (x source) (not (drop? x))))

    (define (gstate-filter f seed source)
      (keeping (x source) (let-values (((keep? next) (f x seed))) (set! seed next) keep?)))

    (define gtake
      (case-lambda
        ((source count) (counting (i 0 1) (< i count) (source)))
        ((source count padding) (counting (i 0 1) (< i count) (pull (x source) x padding)))))

    (define (gdrop source count)
      (keeping (x source) (or (<= count 0) (begin (set! count (- count 1)) #f))))

    (define (gtake-while keep? source)
      (let ((done? #f))
        (lambda ()
          (if done?
              (eof-object)
              (pull (x source) (if (keep? x) x (begin (set! done? #t) (eof-object))) x)))))

    (define (gdrop-while drop? source)
      (let ((started? #f))
        (keeping (x source) (or started? (and (not (drop? x)) (begin (set! started? #t) #t))))))

    (define-optional (gdelete item source) ((same? equal?))
      (keeping (x source) (not (same? item x))))

    (define-optional (gdelete-neighbor-dups source) ((same? equal?))
      (let ((latest '()))
        (keeping (x source)
          (let ((before latest))
            (and (or (null? before) (not (same? (car before) x)))
                 (begin (set! latest (list x)) #t))))))

    (define (gindex source indices)
      (let ((drawn 0))
        (lambda ()
          (pull (index indices)
            (let next ()
              (set! drawn (+ drawn 1))
              (pull (x source) (if (> drawn index) x (next)) (eof-object)))
            (eof-object)))))

    (define (gselect source truths)
      (lambda ()
        (let next ()
          (pull (x source) (pull (keep? truths) (if keep? x (next)) (eof-object)) (eof-object)))))))
