package dev.quell.rpc.admission;

import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.ForwardingServerCall.SimpleForwardingServerCall;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import io.grpc.health.v1.HealthGrpc;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Gives every call but a health check its request id, and refuses it without a valid token. */
public final class Gatekeeper implements ServerInterceptor {
  private static final Metadata.Key<String> AUTHORIZATION =
      Metadata.Key.of("authorization", Metadata.ASCII_STRING_MARSHALLER);
  private static final Metadata.Key<String> REQUEST_ID =
      Metadata.Key.of("x-request-id", Metadata.ASCII_STRING_MARSHALLER);
  private static final Pattern SAFE_ID = Pattern.compile("[\\w.:-]{1,64}");
  private static final String SCHEME = "Bearer ";

  private final List<byte[]> tokens;
  private final Telemetry telemetry;

  public Gatekeeper(List<String> tokens, Telemetry telemetry) {
    this.tokens = tokens.stream().map(token -> token.getBytes(StandardCharsets.UTF_8)).toList();
    this.telemetry = telemetry;
  }

  @Override
  public <Q, A> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
    if (HealthGrpc.SERVICE_NAME.equals(call.getMethodDescriptor().getServiceName())) {
      return next.startCall(call, headers);
    }
    String given = headers.get(REQUEST_ID);
    String id =
        given != null && SAFE_ID.matcher(given).matches()
            ? given
            : Long.toHexString(ThreadLocalRandom.current().nextLong() | Long.MIN_VALUE);
    ServerCall<Q, A> labelled =
        new SimpleForwardingServerCall<>(call) {
          @Override
          public void close(Status status, Metadata trailers) {
            trailers.put(REQUEST_ID, id);
            super.close(status, trailers);
          }
        };
    Context context = Context.current().withValue(Telemetry.REQUEST_ID, id);
    if (tokens.isEmpty() || isValid(headers.get(AUTHORIZATION))) {
      return Contexts.interceptCall(context, labelled, headers, next);
    }
    String method = String.valueOf(call.getMethodDescriptor().getBareMethodName());
    context.run(() -> telemetry.recordStranger(method));
    labelled.close(
        Status.UNAUTHENTICATED.withDescription("the bearer token is missing or wrong"),
        new Metadata());
    return new ServerCall.Listener<>() {};
  }

  private boolean isValid(@Nullable String header) {
    if (header == null || !header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
      return false;
    }
    byte[] given = header.substring(SCHEME.length()).getBytes(StandardCharsets.UTF_8);
    return tokens.stream().filter(token -> MessageDigest.isEqual(given, token)).count() > 0;
  }
}
