module com.example.embedding {
    requires org.archimax.runtime;
}
