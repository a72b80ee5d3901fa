# Loops: the points of a grid that lie outside a quarter of a circle.
def outside(side, radius):
    count = 0
    for x in range(1, side + 1):
        for y in range(1, side + 1):
            if x * x + y * y > radius * radius:
                count += 1
    return count


print(outside(3000, 3500))
