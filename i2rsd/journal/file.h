// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A journal file that is being appended to.
 *
 * Nothing is synced: the page cache outlives the daemon, and the journal need not
 * outlive the kernel. Failures return false and leave the cause in errno.
 */
#ifndef _I2RS_FILE_H_
#define _I2RS_FILE_H_

#include "i2rsd/journal/writer.h"

struct i2rs_file {
	bool is_open;
	int fd;
	struct i2rs_writer writer;
	/* The bytes that it holds, and those for which the disk has set room aside. */
	size_t size;
	size_t reserved;
};

/* Open or create it, and cut it to this size. */
extern bool i2rs_file_open(struct i2rs_file *file, const char *path, size_t size);
extern void i2rs_file_close(struct i2rs_file *file);

/* Make sure that the disk has room for this many more bytes. */
extern bool i2rs_file_reserve(struct i2rs_file *file, size_t more);
extern void i2rs_file_unreserve(struct i2rs_file *file);
/* Append what the writer has. What does not fit is kept for the next call. */
extern bool i2rs_file_flush(struct i2rs_file *file);

#endif /* _I2RS_FILE_H_ */
