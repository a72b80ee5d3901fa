// Loops: the points of a grid that lie in a quarter of a circle.
int main(void) {
    int radius = 6000, inside = 0;
    for (int x = 1; x <= radius; x++)
        for (int y = 1; y <= radius; y++)
            if (x * x + y * y <= radius * radius) inside++;
    printf("%d\n", inside);
}
