package io.pimdr.cli.vectors;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.pimdr.cli.Main;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.junit.jupiter.api.Test;

class VectorsCommandTest {
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final ByteArrayOutputStream err = new ByteArrayOutputStream();

  private int run(String... args) {
    return Main.run(args, InputStream.nullInputStream(), out, err);
  }

  private JsonNode vectors() throws IOException {
    assertThat(run("vectors")).isZero();
    return new ObjectMapper().readTree(out.toByteArray());
  }

  @Test
  void everyVectorCitesItsSection() throws IOException {
    JsonNode vectors = vectors();
    for (String kind : List.of("options", "asserts", "elections", "hashes")) {
      assertThat(vectors.get(kind).findValuesAsText("source"))
          .hasSizeGreaterThan(40)
          .allMatch(source -> source.matches("(RFC \\d+|draft-\\S+) section [\\d.]+|Ruling \\w+"));
    }
  }

  @Test
  void examplesOfRfc8775AreAmongThem() throws IOException {
    assertThat(vectors().get("hashes"))
        .filteredOn(hash -> hash.get("source").asText().endsWith("5.2.1"))
        .map(hash -> hash.get("rp").asText() + " " + hash.get("ordinal"))
        .containsExactly(
            "192.0.2.1 2", "198.51.100.2 1", "2001:db8::1:0:5678:1 2", "2001:db8::1:0:1234:2 1");
  }

  @Test
  void everyOptionWithAValueHasFieldsForIt() throws IOException {
    assertThat(vectors().get("options"))
        .filteredOn(vector -> vector.get("encodes").asBoolean())
        .filteredOn(vector -> vector.get("option").size() == 1)
        .map(vector -> vector.get("bytes").asText())
        .containsOnly("00280000", "fe4c00020000");
  }

  @Test
  void countOfZeroIsRefused() {
    assertThat(run("vectors", "--count", "0")).isEqualTo(2);
    assertThat(err.toString(UTF_8)).contains("--count is 0; it must be from 1 to 1000");
  }
}
