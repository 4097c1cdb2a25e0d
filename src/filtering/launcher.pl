# Runs one program after another for launcher.ts. Forking costs time in proportion to the memory of the process that
# forks, so this one stays small and loads no module beyond `strict`.
#
# A request, on stdin, is two 32-bit numbers (the most output wanted, and a length) and then that many bytes: the
# program and its arguments, with NUL between them. The end of stdin stops the running program and the launcher.
#
# A reply, on stdout, is a series of frames, each a letter, a 32-bit length and that many bytes:
#   R  the launcher is ready (once)      O  output               E  the start of stderr
#   X  last: the program's wait status   F  last: the errno of a program that could not be started
use strict;

my $CHUNK_BYTES = 65536;
my $STDERR_BYTES = 4096;
my $GRACE_SECONDS = 1;
my $WNOHANG = 1;

# Perl closes these copies on exec, so no program can read a request or write a frame.
open(my $requests, '<&', \*STDIN) or exit 1;
open(my $replies, '>&', \*STDOUT) or exit 1;
open(STDIN, '<', '/dev/null') or exit 1;
open(STDOUT, '>', '/dev/null') or exit 1;
binmode $_ for $requests, $replies;

# Handlers, unlike IGNORE, are not inherited by the programs. SIGCHLD only has to interrupt a select.
$SIG{PIPE} = $SIG{CHLD} = sub { };

sub frame { pack 'a N/a*', @_ }

sub reply {
    my ($bytes) = @_;
    while (length $bytes) {
        my $written = syswrite $replies, $bytes;
        return if !defined $written && $! != 4;    # 4 is EINTR.
        substr $bytes, 0, $written // 0, '';
    }
}

sub receive {
    my ($length) = @_;
    my $bytes = '';
    while (length $bytes < $length) {
        sysread $requests, $bytes, $length - length $bytes, length $bytes or exit 0;
    }
    return $bytes;
}

# Ends a program and its children, and returns its wait status.
sub stop {
    my ($pid) = @_;
    kill 'TERM', -$pid;
    my $ended;
    for (1 .. $GRACE_SECONDS * 100) {
        last if $ended = waitpid $pid, $WNOHANG;
        select undef, undef, undef, 0.01;
    }
    kill 'KILL', -$pid;
    if (!$ended) { kill 'KILL', $pid; waitpid $pid, 0 }
    return $?;
}

sub run {
    my ($limit, @command) = @_;
    pipe(my $out, my $out_end) && pipe(my $err, my $err_end) && pipe(my $errno, my $errno_end)
      or return reply frame F => $! + 0;
    my $pid = fork // return reply frame F => $! + 0;
    if ($pid == 0) {
        # A process group of its own lets us end the program's children with it.
        setpgrp 0, 0;
        open STDOUT, '>&', $out_end;
        open STDERR, '>&', $err_end;
        # With the program named in a block, Perl never calls a shell.
        exec { $command[0] } @command or syswrite $errno_end, $! + 0;
        exit 127;
    }
    setpgrp $pid, $pid;
    close $_ for $out_end, $err_end, $errno_end;
    binmode $_ for $out, $err, $errno;

    my ($output, $errors, $size, $open, $watched, $status) = ('', '', 0, 2, '');
    vec($watched, fileno $_, 1) = 1 for $requests, $out, $err;
    until (defined $status) {
        if (!$open && waitpid $pid, $WNOHANG) { $status = $?; last }
        # The timeout covers a SIGCHLD that comes just before the select.
        next if select(my $ready = $watched, undef, undef, $open ? undef : 0.002) < 1;
        if (vec $ready, fileno $out, 1) {
            my $read = sysread $out, $output, $CHUNK_BYTES, length $output;
            if ($read) { $size += $read } else { vec($watched, fileno $out, 1) = 0; $open-- }
            if (length $output >= $CHUNK_BYTES) { reply frame O => $output; $output = '' }
        }
        if (vec $ready, fileno $err, 1) {
            if (sysread $err, my $said, $CHUNK_BYTES) { $errors .= substr $said, 0, $STDERR_BYTES - length $errors }
            else { vec($watched, fileno $err, 1) = 0; $open-- }
        }
        if ($size > $limit || vec $ready, fileno $requests, 1) {
            close $_ for $out, $err;
            $status = stop $pid;
        }
    }
    my $code;
    return reply frame F => $code if $status == 127 << 8 && sysread $errno, $code, 16;
    reply frame(O => $output) . frame(E => $errors) . frame(X => $status);
}

reply frame R => '';
while (1) {
    my ($limit, $length) = unpack 'N N', receive 8;
    run $limit, split /\0/, receive($length), -1;
}
