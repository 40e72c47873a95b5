/* A stand-in for a sensor and a display: two files on the host, by way of semihosting. */
#ifndef BOARD_H
#define BOARD_H

#include <stddef.h>

/* 0 when the sensor has no more. */
int read_sensor(void* row, size_t size);
void write_display(const void* row, size_t size);
void halt(const char* problem);

/* The program. */
void camera(void);

#endif
