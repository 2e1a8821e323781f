/* Heat spreads over a square plate of two metals, by explicit finite differences. Usage: heat SIZE */
#include <stdio.h>
#include <stdlib.h>

enum { STEPS = 2000 };

/* Each inner cell moves towards the mean of its four neighbours, as fast as its metal conducts. */
static void step(int size, const float *conductivity, const float *before, float *after) {
    for (int row = 1; row < size - 1; row++)
        for (int cell = row * size + 1; cell < (row + 1) * size - 1; cell++) {
            float around = before[cell - 1] + before[cell + 1] + before[cell - size] + before[cell + size];
            after[cell] = before[cell] + conductivity[cell] * (around - 4 * before[cell]) / 5;
        }
}

int main(int count, char **arguments) {
    int size = count == 2 ? atoi(arguments[1]) : 0;
    if (size < 3 || size > 10000) {
        fprintf(stderr, "usage: heat SIZE, from 3 to 10000\n");
        return 2;
    }
    int cells = size * size;
    float *conductivity = malloc(cells * sizeof(float));
    float *now = malloc(cells * sizeof(float));
    float *next = malloc(cells * sizeof(float));
    if (!conductivity || !now || !next)
        return 1;

    /* The top edge is held at 100 degrees, and the other edges at 20. */
    for (int cell = 0; cell < cells; cell++) {
        conductivity[cell] = cell % size < size / 2 ? 1.0f : 0.4f;
        now[cell] = next[cell] = cell < size ? 100 : 20;
    }
    for (int done = 0; done < STEPS; done += 2) {
        step(size, conductivity, now, next);
        step(size, conductivity, next, now);
    }

    double energy = 0;
    for (int cell = 0; cell < cells; cell++)
        energy += now[cell];
    printf("energy %.3f\n", energy);
    return 0;
}
