;; Persistent AVL trees behind an ordered-map interface, used at three types of key and checked
;; against their invariant after a few hundred insertions and deletions.
;; value: (#t 140 (("the" . 4) ("and" . 2) ("cat" . 2)) ((0 . 1) (0 . 2) (1 . 0)))

(import (scheme base) (scheme char) (scheme write))

;;; Nodes. The empty tree is #f.

(define-record-type <node>
  (make-node key value left right height)
  node?
  (key node-key)
  (value node-value)
  (left node-left)
  (right node-right)
  (height node-height))

(define (height tree) (if tree (node-height tree) 0))
(define (tilt tree) (- (height (node-right tree)) (height (node-left tree))))

(define (node key value left right)
  (make-node key value left right (+ 1 (max (height left) (height right)))))

(define (with-children tree left right)
  (node (node-key tree) (node-value tree) left right))

(define (rotate-left tree)
  (let ((pivot (node-right tree)))
    (with-children pivot
                   (with-children tree (node-left tree) (node-left pivot))
                   (node-right pivot))))

(define (rotate-right tree)
  (let ((pivot (node-left tree)))
    (with-children pivot
                   (node-left pivot)
                   (with-children tree (node-right pivot) (node-right tree)))))

(define (rebalance top left right)
  (case (- (height right) (height left))
    ((2) (rotate-left (with-children top left (if (< (tilt right) 0) (rotate-right right) right))))
    ((-2) (rotate-right (with-children top (if (> (tilt left) 0) (rotate-left left) left) right)))
    (else (with-children top left right))))

(define (leftmost tree)
  (if (node-left tree) (leftmost (node-left tree)) tree))

(define (without-leftmost tree)
  (if (node-left tree)
      (rebalance tree (without-leftmost (node-left tree)) (node-right tree))
      (node-right tree)))

;;; Maps

(define-record-type <map>
  (make-map less? root)
  map?
  (less? map-less?)
  (root map-root))

(define (empty-map less?) (make-map less? #f))

;; Rebuilds the path to `key`, with `replace` applied to the subtree that is there.
(define (map-edit m key replace)
  (let ((less? (map-less? m)))
    (make-map less?
              (let descend ((tree (map-root m)))
                (cond ((not tree) (replace #f))
                      ((less? key (node-key tree))
                       (rebalance tree (descend (node-left tree)) (node-right tree)))
                      ((less? (node-key tree) key)
                       (rebalance tree (node-left tree) (descend (node-right tree))))
                      (else (replace tree)))))))

(define (map-update m key change default)
  (map-edit m key
            (lambda (tree)
              (if tree
                  (node key (change (node-value tree)) (node-left tree) (node-right tree))
                  (node key (change default) #f #f)))))

(define (map-set m key value)
  (map-update m key (lambda (old) value) #f))

(define (map-delete m key)
  (map-edit m key
            (lambda (tree)
              (cond ((not tree) #f)
                    ((node-right tree)
                     => (lambda (right)
                          (rebalance (leftmost right) (node-left tree) (without-leftmost right))))
                    (else (node-left tree))))))

(define (map->list m)
  (let walk ((tree (map-root m)) (later '()))
    (if tree
        (walk (node-left tree)
              (cons (cons (node-key tree) (node-value tree)) (walk (node-right tree) later)))
        later)))

(define (valid? m)
  (and (let balanced? ((tree (map-root m)))
         (or (not tree)
             (and (<= (abs (tilt tree)) 1)
                  (balanced? (node-left tree))
                  (balanced? (node-right tree)))))
       (let ordered? ((entries (map->list m)))
         (or (null? entries)
             (null? (cdr entries))
             (and ((map-less? m) (caar entries) (car (cadr entries)))
                  (ordered? (cdr entries)))))))

;;; Uses

(define (fold f sum items)
  (if (null? items) sum (fold f (f sum (car items)) (cdr items))))

(define (range start end step)
  (if (< start end) (cons start (range (+ start step) end step)) '()))

;; 211 is prime, so the keys are 0 to 210 in a scattered order. Every third one is then deleted.
(define numbers
  (fold map-delete
        (fold (lambda (m i) (map-set m (modulo (* i 73) 211) i)) (empty-map <) (range 0 211 1))
        (range 0 211 3)))

(define (words text)
  (let scan ((start 0) (at 0))
    (cond ((= at (string-length text)) '())
          ((char-alphabetic? (string-ref text at)) (scan start (+ at 1)))
          ((= start at) (scan (+ at 1) (+ at 1)))
          (else (cons (string-downcase (substring text start at)) (scan (+ at 1) (+ at 1)))))))

(define frequencies
  (fold (lambda (m word) (map-update m word (lambda (n) (+ n 1)) 0))
        (empty-map string<?)
        (words "The cat saw the dog, and the dog saw the cat and ran.")))

(define (sorted items less?)
  (map car (map->list (fold (lambda (m x) (map-set m x #t)) (empty-map less?) items))))

(define ranking
  (sorted (map->list frequencies)
          (lambda (a b)
            (or (> (cdr a) (cdr b)) (and (= (cdr a) (cdr b)) (string<? (car a) (car b)))))))

(display "height: ")
(display (height (map-root numbers)))
(newline)
(write ranking)
(newline)

(list (and (valid? numbers) (valid? frequencies))
      (length (map->list numbers))
      (map (lambda (i) (list-ref ranking i)) '(0 1 2))
      (sorted '((1 . 0) (0 . 2) (0 . 1) (1 . 0))
              (lambda (p q)
                (or (< (car p) (car q)) (and (= (car p) (car q)) (< (cdr p) (cdr q)))))))
