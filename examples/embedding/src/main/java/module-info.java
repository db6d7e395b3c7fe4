module com.example.embedding {
    requires org.archimax.io;
    requires org.archimax.report;
}
