package SWISH::API::Connection;

# Runs `swish-stream rpc` for one SWISH::API handle, and calls its methods.

use strict;
use warnings;

use Cwd            ();
use Errno          qw(EINTR);
use Fcntl          qw(F_DUPFD);
use File::Basename qw(dirname);
use POSIX          ();

my $PACKAGE_FOLDER = dirname( dirname( dirname( dirname( Cwd::abs_path(__FILE__) ) ) ) );

# Web servers and cron give a script a short PATH, or none. npm installs into PREFIX/lib/node_modules.
my @USUAL_FOLDERS = ( "$PACKAGE_FOLDER/../../../bin", qw(/usr/local/bin /usr/bin /opt/homebrew/bin) );

use constant SURE_TO_FIT => 512;

# What surrounds the string of a result.
use constant { OPENING => '{"jsonrpc":"2.0","id":1,"result":"', CLOSING => qq("}\n) };

my %UNESCAPED = ( b => "\b", f => "\f", n => "\n", r => "\r", t => "\t" );

sub new {
    my ( $class, @indexes ) = @_;
    return bless { indexes => \@indexes, folder => Cwd::getcwd(), owner => 0 }, $class;
}

# A string as JSON. Each byte, or each character of a wide string, keeps its number.
sub quote {
    my ($text) = @_;
    $text =~ s{([^ !#-\[\]-~])}{_escape( ord $1 )}ge;
    return qq{"$text"};
}

sub _escape {
    my ($code) = @_;
    return sprintf '\\u%04x', $code if $code < 0x10000;
    return _escape( 0xD7C0 + ( $code >> 10 ) ) . _escape( 0xDC00 + ( $code & 0x3FF ) );
}

# Returns a reference to a list: an error's number (0 for none), kind and message, and then the values.
sub call {
    my ( $self, $method, $params ) = @_;
    my $request = qq({"jsonrpc":"2.0","id":1,"method":"swishApi.$method","params":{$params}}\n);

    # No call changes anything, so one that meets a dead process can be sent again to a new one.
    my $answer = $self->_exchange($request) // $self->_exchange($request)
      // return _failure( $self->{problem} // 'swish-stream ended without an answer' );
    if ( substr( $answer, 0, length OPENING ) ne OPENING ) {
        $self->_stop;
        return _failure( _message_of($answer) );
    }
    utf8::downgrade($answer) if utf8::decode($answer);
    $answer = substr $answer, length OPENING, -length CLOSING;
    $answer =~ s{\\(?:u(....)|(.))}{defined $1 ? chr hex $1 : $UNESCAPED{$2} // $2}ge if index( $answer, '\\' ) >= 0;
    return [ split /\x7f/, $answer, -1 ];
}

sub _failure {
    my ($message) = @_;
    $message =~ s/\AIndex file error: //;
    return [ -250, 'Index file error', $message ];
}

sub _message_of {
    my ($answer) = @_;
    require JSON::PP;
    local $@;
    my $message = eval { JSON::PP::decode_json($answer)->{error}{message} } // "Unexpected answer: $answer";
    utf8::encode($message);
    return $message;
}

# Sends a line and reads one. Returns undef if the process is gone.
sub _exchange {
    my ( $self, $request ) = @_;

    # After a fork the pipes are the parent's. After a call that an alarm cut short, its answer is still in them.
    if ( $self->{owner} != $$ || $self->{waiting} ) { $self->_start or return undef }
    $self->{waiting} = 1;
    $self->_send($request);
    my $answer = '';
    until ( substr( $answer, -1 ) eq "\n" ) {
        my $count = sysread $self->{answers}, $answer, 65536, length $answer;
        return undef unless $count || ( !defined $count && $! == EINTR );
    }
    $self->{waiting} = 0;
    return $answer;
}

# A failure shows when the answer is read: a process that could not start has left its reason there.
sub _send {
    my ( $self, $line ) = @_;

    # While the pipe's other end is open here too, a write cannot raise SIGPIPE, but a long one could wait for ever.
    return if $self->{its_input} && length $line <= SURE_TO_FIT && syswrite $self->{requests}, $line;
    delete $self->{its_input};
    local $SIG{PIPE} = 'IGNORE';
    while ( length $line ) {
        my $count = syswrite $self->{requests}, $line;
        return if !defined $count && $! != EINTR;
        substr $line, 0, $count // 0, '';
    }
    return;
}

sub _find_program {
    my ($name) = @_;
    my @folders = grep { m{\A/} } split( /:/, $ENV{PATH} // '' ), @USUAL_FOLDERS;
    my ($path) = grep { -f && -x } map { "$_/$name" } @folders;
    return $path;
}

sub _command {
    return $ENV{SWISH_STREAM_COMMAND} if $ENV{SWISH_STREAM_COMMAND};
    my $script = "$PACKAGE_FOLDER/dist/bundle/swish-stream.cjs";
    my $node   = _find_program('node');
    return ( $node, $script ) if $node && -f $script;
    my $installed = _find_program('swish-stream') // return;
    return $node && Cwd::abs_path($installed) =~ /\.cjs\z/ ? ( $node, $installed ) : $installed;
}

sub _start {
    my ($self) = @_;
    $self->_stop;
    my @command = _command();
    return $self->_cannot_start('Put node and swish-stream in PATH, or set SWISH_STREAM_COMMAND') unless @command;
    return $self->_cannot_start("'$command[0]' is not a program") if $command[0] =~ m{/} && !-x $command[0];
    my $place = 0;
    push @command, 'rpc', '-f', map { 'index' . $place++ . "=$_" } @{ $self->{indexes} };

    my ( $its_input, $requests, $answers, $its_output );
    pipe( $its_input, $requests ) && pipe( $answers, $its_output ) || return $self->_cannot_start($!);
    binmode $_ for $requests, $answers;

    # It is forked twice, so that the script's own wait() and SIGCHLD handler never meet it.
    local $?;
    my $child = fork // return $self->_cannot_start($!);
    if ( $child == 0 ) {
        eval {
            close $_ for $requests, $answers;
            _become( \@command, $self->{folder}, $its_input, $its_output ) if ( fork // 1 ) == 0;
        };
        POSIX::_exit(0);
    }
    waitpid $child, 0;
    @$self{qw(owner requests answers its_input problem)} = ( $$, $requests, $answers, $its_input, undef );
    return 1;
}

sub _cannot_start {
    my ( $self, $reason ) = @_;
    $self->{problem} = "Could not start swish-stream: $reason";
    return 0;
}

sub _become {
    my ( $command, $folder, @pipes ) = @_;

    # mod_perl and FastCGI tie or close the standard handles, so this works on descriptors, any of which may be free.
    my ( $input, $output ) = map { fcntl $_, F_DUPFD, 3 } @pipes;
    POSIX::dup2( $input,  0 );
    POSIX::dup2( $output, 1 );

    # Ctrl-C is for the script, which may handle it and go on searching.
    POSIX::setsid();

    # Under -T, Perl distrusts the environment. No shell reads the arguments.
    if ( ${^TAINT} ) {
        delete @ENV{qw(IFS CDPATH ENV BASH_ENV TERM)};
        $ENV{PATH} = '/usr/local/bin:/usr/bin';
    }
    my ( $trusted_folder, @words ) = map { /\A(.*)\z/s } $folder // '.', @$command;
    chdir $trusted_folder;
    return exec { $words[0] } @words;
}

# The process would not see the end of its input while a forked child still holds the pipe.
sub _stop {
    my ($self) = @_;
    $self->_send(qq({"jsonrpc":"2.0","method":"close"}\n)) if $self->{owner} == $$ && $self->{requests};
    delete @$self{qw(requests answers its_input waiting)};
    $self->{owner} = 0;
    return;
}

sub DESTROY {
    my ($self) = @_;
    local ( $!, $@ );
    $self->_stop unless ${^GLOBAL_PHASE} eq 'DESTRUCT';
    return;
}

# A new thread would share the pipes and the process id.
sub CLONE_SKIP { return 1 }

1;
