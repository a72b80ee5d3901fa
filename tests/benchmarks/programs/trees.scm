; Allocation: trees that are built, walked and dropped.
(define (build depth)
  (if (= depth 0) '() (cons (build (- depth 1)) (build (- depth 1)))))

(define (size tree)
  (if (null? tree) 0 (+ 1 (+ (size (car tree)) (size (cdr tree))))))

(define (repeat rounds total)
  (if (= rounds 0) total (repeat (- rounds 1) (+ total (size (build 14))))))

(display (repeat 60 0))
(newline)
