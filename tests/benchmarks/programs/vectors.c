// Two new structs in each round. This C has no heap, so they are passed and returned by value.
struct vector { int x, y; };

struct vector vector(int x, int y) {
    struct vector made = {x, y};
    return made;
}

struct vector add(struct vector a, struct vector b) {
    return vector(a.x + b.x, a.y + b.y);
}

int main(void) {
    struct vector sum = vector(0, 0);
    for (int i = 1; i <= 2000000; i++)
        sum = add(sum, vector(1, i / 1000));
    printf("%d\n", sum.x + sum.y);
}
