/* `serve`: a libmodbus server that prints its port. `PORT`: a client that prints its request rate. */
#include <modbus.h>
#include <netinet/in.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { ADDRESS = 0x300, REGISTERS = 32, REQUESTS = 10000 };

static int serve(void)
{
    modbus_t *context = modbus_new_tcp("127.0.0.1", 0);
    modbus_mapping_t *registers = modbus_mapping_new(0, 0, ADDRESS + REGISTERS, 0);
    int listener = modbus_tcp_listen(context, 1);
    struct sockaddr_in bound;
    socklen_t size = sizeof bound;
    uint8_t request[MODBUS_TCP_MAX_ADU_LENGTH];

    if (getsockname(listener, (struct sockaddr *)&bound, &size) != 0)
        return 1;
    printf("%d\n", ntohs(bound.sin_port));
    fflush(stdout);
    while (modbus_tcp_accept(context, &listener) >= 0) {
        for (int length; (length = modbus_receive(context, request)) > 0;)
            modbus_reply(context, request, length, registers);
        modbus_close(context);
    }
    return 1;
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec / 1e9;
}

static int poll_server(int port)
{
    modbus_t *context = modbus_new_tcp("127.0.0.1", port);
    uint16_t words[REGISTERS];

    modbus_set_slave(context, 1);
    if (modbus_connect(context) != 0)
        return 1;
    double start = now();
    for (int sent = 0; sent < REQUESTS; sent++)
        if (modbus_read_registers(context, ADDRESS, REGISTERS, words) != REGISTERS)
            return 1;
    printf("%f\n", REQUESTS / (now() - start));
    return 0;
}

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    return strcmp(argv[1], "serve") == 0 ? serve() : poll_server(atoi(argv[1]));
}
