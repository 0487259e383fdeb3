package dev.quell.rpc.codec;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DiscardUnknownFieldsParser;
import com.google.protobuf.Message;
import com.google.protobuf.Parser;
import com.google.protobuf.WireFormat;
import dev.quell.InvalidInputException;
import dev.quell.v1.Operation;
import io.grpc.MethodDescriptor;
import io.grpc.StatusRuntimeException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A request as it came over the wire.
 *
 * <p>Two bytes can become an object of a hundred, so the bytes are weighed before they are parsed.
 * Parsing here also makes a malformed request INVALID_ARGUMENT, where gRPC would say INTERNAL.
 */
public final class RawMessage {
  /** A message as protobuf and the readers hold it. The search takes more, but not at once. */
  private static final int BYTES_PER_MESSAGE = 150;

  private static final int BYTES_PER_REPEATED_BYTE = 12;

  public static final MethodDescriptor.Marshaller<RawMessage> MARSHALLER =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(RawMessage message) {
          return new ByteArrayInputStream(message.bytes);
        }

        @Override
        public RawMessage parse(InputStream stream) {
          try {
            return new RawMessage(stream.readAllBytes(), null);
          } catch (IOException damaged) {
            return new RawMessage(new byte[0], malformed(damaged));
          } catch (StatusRuntimeException tooLarge) {
            return new RawMessage(
                new byte[0], Refusal.forGood("the request is too large once decompressed"));
          } catch (OutOfMemoryError exhausted) {
            return new RawMessage(new byte[0], Refusal.forNow("its memory is in use", 1000));
          }
        }
      };

  private final byte[] bytes;
  private final @Nullable RuntimeException failure;
  private int operations;

  private RawMessage(byte[] bytes, @Nullable RuntimeException failure) {
    this.bytes = bytes;
    this.failure = failure;
  }

  private static InvalidInputException malformed(IOException cause) {
    return new InvalidInputException("request", "is not a valid message: " + cause.getMessage());
  }

  /** {@code reserve} is first told how much memory that will take, and may throw. */
  public <T extends Message> T parse(Descriptor type, Parser<T> parser, LongConsumer reserve) {
    if (failure != null) {
      throw failure;
    }
    try {
      reserve.accept(2L * bytes.length + weigh(CodedInputStream.newInstance(bytes), type));
      return DiscardUnknownFieldsParser.wrap(parser).parseFrom(bytes);
    } catch (IOException invalid) {
      throw malformed(invalid);
    }
  }

  /** No message type contains itself, so the recursion is as shallow as the schema. */
  private long weigh(CodedInputStream input, Descriptor type) throws IOException {
    if (type == Operation.getDescriptor()) {
      Checks.atMost("circuit.operations", ++operations, Limits.OPERATIONS);
    }
    long weight = BYTES_PER_MESSAGE;
    for (int tag = input.readTag(); tag != 0; tag = input.readTag()) {
      FieldDescriptor field = type.findFieldByNumber(WireFormat.getTagFieldNumber(tag));
      int before = input.getTotalBytesRead();
      if (field != null
          && field.getType() == FieldDescriptor.Type.MESSAGE
          && WireFormat.getTagWireType(tag) == WireFormat.WIRETYPE_LENGTH_DELIMITED) {
        int outer = input.pushLimit(input.readRawVarint32());
        weight += weigh(input, field.getMessageType());
        input.popLimit(outer);
      } else if (input.skipField(tag)
          && field != null
          && field.isRepeated()
          && field.getType() != FieldDescriptor.Type.DOUBLE) {
        weight += (long) BYTES_PER_REPEATED_BYTE * (input.getTotalBytesRead() - before);
      }
    }
    return weight;
  }

  /** The text in a field of the outermost message, if the bytes can be read that far. */
  public String text(int fieldNumber, int mostBytes) {
    try {
      CodedInputStream input = CodedInputStream.newInstance(bytes);
      for (int tag = input.readTag(); tag != 0; tag = input.readTag()) {
        if (tag == (fieldNumber << 3 | WireFormat.WIRETYPE_LENGTH_DELIMITED)) {
          int outer =
              input.pushLimit(Math.min(mostBytes + 2, bytes.length - input.getTotalBytesRead()));
          String text = input.readString();
          input.popLimit(outer);
          return text;
        }
        input.skipField(tag);
      }
    } catch (IOException unreadable) {
      // Parsing the whole gives the reason.
    }
    return "";
  }
}
