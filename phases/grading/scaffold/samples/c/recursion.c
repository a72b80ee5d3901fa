#include <stdio.h>

int is_odd(int n);

int factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }
int fibonacci(int n) { if (n < 2) return n; return fibonacci(n - 1) + fibonacci(n - 2); }
int is_even(int n) { return n == 0 || is_odd(n - 1); }
int is_odd(int n) { return n != 0 && is_even(n - 1); }

double power(double x, int n) {
    if (n == 0) return 1;
    double root = power(x, n / 2);
    return n % 2 ? root * root * x : root * root;
}

void hanoi(int disks, int from, int to) {
    if (!disks) return;
    hanoi(disks - 1, from, 6 - from - to);
    printf("%d>%d ", from, to);
    hanoi(disks - 1, 6 - from - to, to);
}

int main() {
    printf("%d %d %f\n", factorial(12), fibonacci(15), power(1.5, 7));
    printf("%d %d\n", is_even(10), is_even(7));
    hanoi(3, 1, 3);
    printf("\n");
}
