# Allocation: trees that are built, walked and dropped.
class Tree:
    def __init__(self, left, right):
        self.left = left
        self.right = right


def build(depth):
    if depth == 0:
        return None
    return Tree(build(depth - 1), build(depth - 1))


def size(tree):
    if tree is None:
        return 0
    return 1 + size(tree.left) + size(tree.right)


total = 0
for _ in range(60):
    total += size(build(14))
print(total)
