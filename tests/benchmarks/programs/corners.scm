; Loops: the points of a grid that lie outside a quarter of a circle.
(define (outside side radius)
  (let loop ((x 1) (y 1) (count 0))
    (cond ((> x side) count)
          ((> y side) (loop (+ x 1) 1 count))
          ((> (+ (* x x) (* y y)) (* radius radius)) (loop x (+ y 1) (+ count 1)))
          (else (loop x (+ y 1) count)))))

(display (outside 3000 3500))
(newline)
