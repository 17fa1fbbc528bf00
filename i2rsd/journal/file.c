// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Appending to a file, with room reserved beyond its end.
 */
#include <zebra.h>
#include <fcntl.h>

#include "i2rsd/journal/file.h"

/* Room is reserved in steps, so that few writes pay for it. */
#define RESERVE_STEP (256 * 1024UL)
#define BUFFER_KEPT (256 * 1024UL)

bool i2rs_file_open(struct i2rs_file *file, const char *path, size_t size)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0600);

	if (fd < 0)
		return false;
	if (ftruncate(fd, size)) {
		close(fd);
		return false;
	}
	*file = (struct i2rs_file){ .is_open = true, .fd = fd, .size = size, .reserved = size };
	return true;
}

void i2rs_file_close(struct i2rs_file *file)
{
	if (file->is_open)
		close(file->fd);
	i2rs_writer_clear(&file->writer);
	*file = (struct i2rs_file){};
}

bool i2rs_file_reserve(struct i2rs_file *file, size_t more)
{
	size_t wanted = file->size + more + RESERVE_STEP;
	size_t from = MAX(file->reserved, file->size);

	if (file->size + more <= file->reserved)
		return true;

	/* Where room cannot be reserved, it is the flush that fails. */
	if (fallocate(file->fd, FALLOC_FL_KEEP_SIZE, from, wanted - from) && errno != EOPNOTSUPP)
		return false;
	file->reserved = wanted;
	return true;
}

void i2rs_file_unreserve(struct i2rs_file *file)
{
	if (file->is_open && !ftruncate(file->fd, file->size))
		file->reserved = file->size;
}

bool i2rs_file_flush(struct i2rs_file *file)
{
	struct i2rs_writer *writer = &file->writer;

	i2rs_writer_seal(writer);
	while (darr_len(writer->bytes)) {
		ssize_t written = pwrite(file->fd, writer->bytes, darr_len(writer->bytes),
					 file->size);

		if (written < 0 && errno == EINTR)
			continue;
		if (written < 0)
			return false;
		file->size += written;
		darr_remove_n(writer->bytes, 0, written);
	}

	if (darr_cap(writer->bytes) > BUFFER_KEPT)
		darr_free(writer->bytes);
	return true;
}
