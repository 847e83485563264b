#include "transport/channel.h"

#include <openssl/err.h>
#include <poll.h>
#include <stdlib.h>

#include "base/list.h"
#include "wire/tls.h"

#define SLICE_SIZE ((size_t)256 << 10)
/* libuv would read 32 full buffers in one turn of the loop, and finding fresh memory for them takes long. */
#define FULL_READS_MAX 4

static void on_handle_closed(uv_handle_t *handle)
{
    struct channel *channel = handle->data;
    if (--channel->open_handles > 0)
        return;
    if (channel->output != &channel->socket)
        free(channel->output);
    SSL_free(channel->tls);
    bytes_free(&channel->pending);
    bytes_free(&channel->sending);
    bytes_free(&channel->ciphertext);
    channel->sent = 0;
    channel->events->on_closed(channel);
}

void channel_close(struct channel *channel)
{
    if (channel->is_closing)
        return;
    channel->is_closing = true;
    uv_close(&channel->socket.handle, on_handle_closed);
    if (channel->output != &channel->socket)
        uv_close(&channel->output->handle, on_handle_closed);
}

void channel_open(struct channel *channel, const struct channel_events *events)
{
    channel->events = events;
    channel->open_handles = channel->output ? 2 : 1;
    if (!channel->output)
        channel->output = &channel->socket;
    channel->socket.handle.data = channel->output->handle.data = channel;
}

void channel_accept_tls(struct channel *channel, SSL_CTX *context)
{
    channel->tls = SSL_new(context);
    if (channel->tls) {
        SSL_set_bio(channel->tls, BIO_new(BIO_s_mem()), BIO_new(BIO_s_mem()));
        SSL_set_accept_state(channel->tls);
    }
    if (!channel->tls || !SSL_get_rbio(channel->tls) || !SSL_get_wbio(channel->tls))
        channel_close(channel);
}

static struct span take_plain_slice(struct channel *channel)
{
    if (channel->sent == channel->sending.length) {
        bytes_drop(&channel->sending, channel->sent);
        struct bytes emptied = channel->sending;
        channel->sending = channel->pending;
        channel->pending = emptied;
        channel->sent = 0;
    }
    size_t left = channel->sending.length - channel->sent;
    struct span slice = {bytes_span(&channel->sending).start + channel->sent,
                         left < SLICE_SIZE ? left : SLICE_SIZE};
    channel->sent += slice.length;
    return slice;
}

/* The handshake's own records leave this way too. */
static struct span take_encrypted_slice(struct channel *channel)
{
    if (SSL_is_init_finished(channel->tls) && !(SSL_get_shutdown(channel->tls) & SSL_SENT_SHUTDOWN)) {
        struct span plain = take_plain_slice(channel);
        if (plain.length > 0 && SSL_write(channel->tls, plain.start, (int)plain.length) <= 0)
            channel_close(channel);
        else if (plain.length == 0 && channel->is_finishing)
            SSL_shutdown(channel->tls);
    }
    BIO *records = SSL_get_wbio(channel->tls);
    size_t length = BIO_ctrl_pending(records);
    bytes_drop(&channel->ciphertext, channel->ciphertext.length);
    if (!bytes_reserve(&channel->ciphertext, length))
        channel_close(channel);
    else if (length > 0)
        BIO_read_ex(records, channel->ciphertext.start, length, &channel->ciphertext.length);
    return bytes_span(&channel->ciphertext);
}

static void on_write(uv_write_t *write, int status)
{
    struct channel *channel = write->handle->data;
    channel->is_writing = false;
    if (status < 0)
        channel_close(channel);
    channel_flush(channel);
    if (!channel->is_closing && channel->events->on_written)
        channel->events->on_written(channel);
}

static void write_slice(struct channel *channel, struct span slice)
{
    uv_stream_t *stream = &channel->output->stream;
    uv_buf_t buffer = uv_buf_init((char *)slice.start, (unsigned)slice.length);
    /* Try a short slice at once. A full one goes through the loop, so that other channels get their turn. */
    int count = slice.length < SLICE_SIZE ? uv_try_write(stream, &buffer, 1) : 0;
    if (count == (int)slice.length)
        return;
    if (count > 0)
        buffer = uv_buf_init(buffer.base + count, (unsigned)slice.length - (unsigned)count);
    channel->is_writing = uv_write(&channel->write, stream, &buffer, 1, on_write) == 0;
    if (!channel->is_writing)
        channel_close(channel);
}

static void end_output(struct channel *channel)
{
    bool awaits_handshake = channel_backlog(channel) > 0;
    if (!channel->lingers || channel->has_ended)
        channel_close(channel);
    else if (!awaits_handshake && uv_is_writable(&channel->output->stream) && !channel->shutdown.handle)
        uv_shutdown(&channel->shutdown, &channel->output->stream, NULL);
}

void channel_flush(struct channel *channel)
{
    if (channel->pending.has_failed)
        channel_close(channel);
    while (!channel->is_writing && !channel->is_closing) {
        struct span slice = channel->tls ? take_encrypted_slice(channel) : take_plain_slice(channel);
        if (slice.length > 0 && !channel->is_closing) {
            write_slice(channel, slice);
            continue;
        }
        if (channel->is_finishing)
            end_output(channel);
        return;
    }
}

void channel_finish(struct channel *channel, bool lingers)
{
    if (channel->is_finishing)
        return;
    channel->is_finishing = true;
    channel->lingers = lingers;
    channel_set_reading(channel, lingers);
    channel_flush(channel);
}

static void deliver(struct channel *channel, struct span input)
{
    if (!channel->is_finishing && !channel->is_closing)
        channel->events->on_input(channel, input);
}

static void end_input(struct channel *channel)
{
    channel_set_reading(channel, false);
    channel->has_ended = true;
    if (channel->is_finishing)
        channel_flush(channel);
    else if (!channel->is_closing)
        channel->events->on_end(channel);
}

static void decrypt(struct channel *channel, const uv_buf_t *buffer, int length)
{
    if (BIO_write(SSL_get_rbio(channel->tls), buffer->base, length) != length) {
        channel_close(channel);
        return;
    }
    ERR_clear_error();
    while ((length = SSL_read(channel->tls, buffer->base, (int)buffer->len)) > 0)
        deliver(channel, (struct span){buffer->base, (size_t)length});
    int error = SSL_get_error(channel->tls, length);
    channel_flush(channel);
    if (error == SSL_ERROR_ZERO_RETURN) {
        end_input(channel);
    } else if (error != SSL_ERROR_WANT_READ) {
        channel->failure = tls_failure(NULL);
        channel_close(channel);
    }
}

/* An empty buffer ends the reading for this turn. */
static void on_allocate(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer)
{
    (void)suggested;
    struct loop *loop = owner_of(handle->loop, struct loop, uv);
    const struct channel *channel = handle->data;
    *buffer =
        uv_buf_init(loop->read_buffer, channel->full_reads < FULL_READS_MAX ? sizeof loop->read_buffer : 0);
}

static void on_read(uv_stream_t *stream, ssize_t count, const uv_buf_t *buffer)
{
    struct channel *channel = stream->data;
    channel->full_reads = count == (ssize_t)READ_BUFFER_SIZE ? channel->full_reads + 1 : 0;
    if (count == UV_EOF)
        end_input(channel);
    else if (count < 0 && count != UV_ENOBUFS)
        channel_close(channel);
    else if (count > 0 && channel->tls)
        decrypt(channel, buffer, (int)count);
    else if (count > 0)
        deliver(channel, (struct span){buffer->base, (size_t)count});
}

void channel_set_reading(struct channel *channel, bool is_reading)
{
    if (is_reading == channel->is_reading || channel->has_ended || channel->is_closing)
        return;
    channel->is_reading = is_reading;
    if (!is_reading)
        uv_read_stop(&channel->socket.stream);
    else if (uv_read_start(&channel->socket.stream, on_allocate, on_read) != 0)
        channel_close(channel);
}

bool channel_has_hung_up(const struct channel *channel)
{
    struct pollfd output = {0};
    return uv_fileno(&channel->output->handle, &output.fd) != 0 || poll(&output, 1, 0) > 0;
}
