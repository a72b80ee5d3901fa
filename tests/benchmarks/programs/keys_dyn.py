# Counts under string keys, and sums the counts through `map` and `filter`.
# The calls of `map` are the work that is compared.
# ruff: noqa: C417
def tally(size):
    counts = {}
    keys = list(map(lambda n: "key" + str(n * 7 % 5003), range(size)))
    for key in keys:
        if key in counts:
            counts[key] += 1
        else:
            counts[key] = 1
    long = map(lambda key: counts[key], filter(lambda key: len(key) > 6, keys))
    total = 0
    for count in filter(lambda count: count % 2 == 0, long):
        total += count
    return total


total = 0
for number in range(30):
    total += tally(20000 + number)
print(total)
